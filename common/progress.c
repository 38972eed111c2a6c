#include "common/progress.h"

#include "common/c_locale.h"
#include "common/clock.h"

#include <math.h>
#include <string.h>

static const double REPORT_SECONDS = 0.1;

/* The share of a shorter loop, such as a wave, would only flicker. */
static const double LONG_PASS_SECONDS = 1;

static const double NEARLY_DONE = 0.99;

static bool is_own(const Progress *progress) {
    return progress && pthread_equal(pthread_self(), progress->thread);
}

Progress progress_create(void (*callback)(void *context, const ProgressReport *report),
                         void *context) {
    return (Progress){callback, context, pthread_self(), .pass_began = INFINITY,
                      .next_report = INFINITY};
}

static void report(Progress *progress) {
    const double now = clock_seconds(), spent = now - progress->stage_began,
                 left = progress->stage_ends > now ? progress->stage_ends - now : NAN,
                 share = isnan(left) ? NAN : fmin(NEARLY_DONE, spent / (spent + left));
    if (progress->step > 0)
        progress->done = fmax(progress->done, ((double)progress->step - 1 + fmax(0, share)) /
                                                  (double)progress->steps);
    const bool long_pass = now > progress->pass_began + LONG_PASS_SECONDS;
    progress->callback(progress->context,
                       &(ProgressReport){progress->step, progress->steps, progress->done,
                                         progress->work, progress->detail, share, left,
                                         long_pass ? progress->pass_done : NAN});
    progress->next_report = clock_seconds() + REPORT_SECONDS;
}

static void begin_stage(Progress *progress) {
    *progress->detail = '\0';
    progress->stage_began = clock_seconds();
    progress->stage_ends = NAN;
    report(progress);
}

void progress_add_steps(Progress *progress, size_t count) {
    if (is_own(progress)) progress->steps += count;
}

void progress_step(Progress *progress, const char *format, ...) {
    if (!is_own(progress)) return;
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(progress->work, PROGRESS_TEXT / 2, format, arguments);
    va_end(arguments);
    progress->step_length = strlen(progress->work);
    if (++progress->step > progress->steps) progress->steps = progress->step;
    begin_stage(progress);
}

void progress_stage(Progress *progress, const char *format, ...) {
    if (!is_own(progress)) return;
    char *end = progress->work + progress->step_length;
    if (progress->step_length > 0) end = stpcpy(end, ", ");
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(end, (size_t)(progress->work + PROGRESS_TEXT - end), format, arguments);
    va_end(arguments);
    begin_stage(progress);
}

void progress_update(Progress *progress, double seconds_left, const char *format, ...) {
    if (!is_own(progress)) return;
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(progress->detail, PROGRESS_TEXT, format, arguments);
    va_end(arguments);
    progress->stage_ends = isfinite(seconds_left) ? clock_seconds() + seconds_left : NAN;
    progress_poll(progress);
}

void progress_pass(Progress *progress, size_t index, size_t count) {
    if (!is_own(progress)) return;
    progress->pass_began =
        index == count ? INFINITY : fmin(progress->pass_began, clock_coarse_seconds());
    progress->pass_done = index < count ? (double)index / (double)count : NAN;
}

bool progress_is_due(const Progress *progress) {
    return is_own(progress) && clock_coarse_seconds() >= progress->next_report;
}

void progress_poll(Progress *progress) {
    if (progress_is_due(progress)) report(progress);
}
