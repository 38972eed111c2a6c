#include "sim/cli/report.h"

#include "sim/cli/comparison.h"
#include "sim/cli/terminal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static void print_header(const Report *report) {
    terminal_print_padded("code", report->name_width);
    printf(" %6s %10s %6s%s%s%s %11s %-10s %s\n", "SNR/dB", "BLER", "+-95%",
           report->has_bits ? "        BER" : "", report->has_predictions ? " worst pair" : "",
           report->has_information ? " bits/use" : "", "blocks", "estimator", "stop");
}

static void print_rate(Estimate rate) {
    if (rate.value > 0)
        printf(" %10.3e", rate.value);
    else
        printf("  <%8.2e", rate.high);
}

static void print_blank(int width) { printf(" %*s", width, "-"); }

static void on_finished(void *context, const Curve *curve, const Point *point) {
    Report *report = context;
    terminal_clear();
    if (report->finished++ == 0) print_header(report);
    const Tally tally = point->stop == STOP_SKIPPED ? (Tally){0} : point_tally(point);
    const Estimate bler = tally.blocks ? point_bler(point) : (Estimate){0};
    terminal_print_padded(curve->id, report->name_width);
    printf(" %6g", point->snr_db);
    if (tally.blocks)
        print_rate(bler);
    else
        print_blank(10);
    const bool wide = bler.value > 0 && bler.high >= 2 * bler.value;
    if (wide)
        printf(" %6s", "wide");
    else if (bler.value > 0)
        printf(" %5.1f%%", 100 * fmax(bler.high - bler.value, bler.value - bler.low) / bler.value);
    else
        print_blank(6);
    if (tally.blocks && curve->experiment.rule.bits)
        print_rate(point_ber(point, curve->experiment.rule.bits));
    else if (report->has_bits)
        print_blank(10);
    if (point->predicted && !isnan(point->prediction.exact_diversity_function))
        printf(" %10.3e", point->prediction.exact_diversity_function);
    else if (report->has_predictions)
        print_blank(10);
    if (tally.blocks && curve->experiment.setup.information)
        printf(" %8.4f",
               curve->experiment.rate * point_information(point, curve->experiment.rule.entropy));
    else if (report->has_information)
        print_blank(8);
    printf(" %11" PRIu64 " %-10s %s", tally.blocks,
           point->stop == STOP_SKIPPED ? "-" : estimator_name(point->estimator),
           point->stop == STOP_PREDICTED ? "-" : stop_name(point->stop));
    if (wide) printf(" (95%%: %.1e to %.1e)", bler.low, bler.high);
    printf("\n");
    fflush(stdout);
}

StudyObserver report_observe(const Study *study, Report *report) {
    *report = (Report){study, .name_width = sizeof "code" - 1};
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        report->name_width = size_max(report->name_width, string_width(curve->id));
        report->has_bits = report->has_bits || curve->experiment.rule.bits;
        report->has_information = report->has_information || curve->experiment.setup.information;
        report->has_predictions = report->has_predictions || curve->wants_predictions;
    }
    return (StudyObserver){on_finished, report};
}

void report_compare(const Report *report) { comparison_print(report->study); }
