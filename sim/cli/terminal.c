#include "sim/cli/terminal.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A log gets a line after a tenth of the time so far, but within these limits. A terminal gets none
 * from a command that ends at once. */
static const double MIN_LOG_PAUSE = 10, MAX_LOG_PAUSE = 600, FIRST_DRAW = 0.2, DRAW_PAUSE = 0.05;

static bool is_terminal, line_shown;
static double began, next_line; /* by clock_seconds */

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

static void append_duration(Text *text, double seconds) {
    const double unit = seconds < 100 ? 1 : seconds < 6000 ? 60 : seconds < 2e5 ? 3600 : 86400;
    text_append(text, "%.0f %s", fmax(1, round(seconds / unit)),
                unit == 1      ? "s"
                : unit == 60   ? "min"
                : unit == 3600 ? "h"
                               : "days");
}

/* As in "3/24 sl2f5 at 12 dB: 40%, 9 s left, 1.2e+08 blocks, 610 errors". */
static void describe(const ProgressReport *report, Text *text) {
    if (report->step > 0) text_append(text, "%zu/%zu ", report->step, report->steps);
    text_append(text, "%s", report->work);
    const bool timed = !isnan(report->seconds_left), in_pass = !timed && report->pass_done > 0;
    if (timed) {
        text_append(text, ": %.0f%%, ", floor(100 * report->stage_done));
        append_duration(text, report->seconds_left);
        text_append(text, " left");
    }
    if (in_pass) text_append(text, ": %.0f%% of a pass", floor(100 * report->pass_done));
    if (*report->detail) text_append(text, "%s %s", timed || in_pass ? "," : ":", report->detail);
}

/* A line that wrapped could not be rewritten, so it is cut between two UTF-8 characters. */
static void draw_line(double done, const Text *text) {
    static const char BAR[] = "##########..........";
    enum { BAR_WIDTH = (sizeof BAR - 1) / 2 };
    struct winsize window = {0};
    const size_t columns =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
    size_t bytes = size_min(text->length, columns > BAR_WIDTH + 4 ? columns - BAR_WIDTH - 4 : 0);
    while (bytes > 0 && ((unsigned char)text->data[bytes] & 0xC0) == 0x80) bytes--;
    fprintf(stderr, "\r[%.*s] %.*s\033[K", BAR_WIDTH, BAR + BAR_WIDTH - (int)(done * BAR_WIDTH),
            (int)bytes, text->data);
    line_shown = true;
}

static void show_progress(void *context, const ProgressReport *report) {
    (void)context;
    const double now = clock_seconds();
    if (now < next_line) return;
    next_line = now + (is_terminal ? DRAW_PAUSE
                                   : fmin(MAX_LOG_PAUSE, fmax(MIN_LOG_PAUSE, (now - began) / 10)));
    Text text = {0};
    describe(report, &text);
    if (is_terminal)
        draw_line(report->done, &text);
    else
        terminal_say("%s", text.data);
    text_destroy(&text);
}

Progress terminal_progress(void) {
    const char *kind = getenv("TERM");
    is_terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0);
    began = clock_seconds();
    next_line = began + (is_terminal ? FIRST_DRAW : MIN_LOG_PAUSE);
    return progress_create(show_progress, NULL);
}

void terminal_print_padded(const char *text, size_t width) {
    const size_t used = string_width(text);
    printf("%s%*s", text, used < width ? (int)(width - used) : 0, "");
}
