#include "sim/cli/terminal.h"

#include "common/clock.h"
#include "common/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double LIVE_PAUSE = 0.1, PLAIN_PAUSE = 10;

static bool line_shown;
static double next_progress;

typedef struct {
    char text[32];
} Duration;

static Duration duration_of(double seconds) {
    Duration duration;
    const double unit = seconds < 100 ? 1 : seconds < 6000 ? 60 : seconds < 2e5 ? 3600 : 86400;
    snprintf(duration.text, sizeof duration.text, "%.0f %s", ceil(seconds / unit),
             unit == 1      ? "s"
             : unit == 60   ? "min"
             : unit == 3600 ? "h"
                            : "days");
    return duration;
}

void terminal_clear(void) {
    if (line_shown) fputs("\r\033[K", stderr);
    line_shown = false;
}

void terminal_say(const char *format, ...) {
    terminal_clear();
    fflush(stdout);
    char text[ERROR_CAPACITY + 64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "ustm: %s\n", text);
}

static void draw_line(double done, const char *text) {
    static const char BAR[] = "####################....................";
    enum { BAR_WIDTH = (sizeof BAR - 1) / 2 };
    struct winsize window = {0};
    const int columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
    const int room = columns > BAR_WIDTH + 4 ? columns - BAR_WIDTH - 4 : 0;
    fprintf(stderr, "\r[%.*s] %.*s\033[K", BAR_WIDTH, BAR + BAR_WIDTH - (int)(done * BAR_WIDTH),
            room, text);
    line_shown = true;
}

void terminal_progress(double done, double seconds_left, const char *format, ...) {
    const char *kind = getenv("TERM");
    const bool live = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    const double now = clock_seconds();
    if (next_progress == 0 && !live) next_progress = now + PLAIN_PAUSE;
    if (now < next_progress && (line_shown || !live)) return;
    next_progress = now + (live ? LIVE_PAUSE : PLAIN_PAUSE);
    done = fmin(1, fmax(0, done));
    char what[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    Text text = {0};
    text_append(&text, "%3.0f%%", 100 * done);
    if (isfinite(seconds_left)) text_append(&text, ", %s left", duration_of(seconds_left).text);
    text_append(&text, ": %s", what);
    if (live)
        draw_line(done, text.data);
    else
        terminal_say("%s", text.data);
    text_destroy(&text);
}

void terminal_design_progress(const char *name, CriterionKind criterion,
                              const DesignProgress *progress, double began) {
    const double left = progress->done > 0.02
                            ? (clock_seconds() - began) * (1 - progress->done) / progress->done
                            : NAN;
    if (isnan(progress->best))
        terminal_progress(progress->done, left, "designing %s", name);
    else
        terminal_progress(progress->done, left, "designing %s, best %s %.6g", name,
                          criterion_name(criterion), progress->best);
}

void terminal_print_padded(const char *text, size_t width) {
    const size_t used = string_width(text);
    printf("%s%*s", text, used < width ? (int)(width - used) : 0, "");
}
