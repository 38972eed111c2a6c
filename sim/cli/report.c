#include "sim/cli/report.h"

#include "common/clock.h"
#include "sim/cli/comparison.h"
#include "sim/cli/terminal.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static double share_done(const Report *report) {
    return (double)report->finished / (double)report->points;
}

static void on_step(void *context, const Curve *curve, const char *what) {
    Report *report = context;
    report->curve = curve;
    report->design_began = clock_seconds();
    terminal_progress(share_done(report), NAN, "%s, %s", curve->id, what);
}

static void on_design(void *context, const DesignProgress *progress) {
    const Report *report = context;
    terminal_design_progress(report->curve->id, report->curve->code_plan.request.criterion,
                             progress, report->design_began);
}

/* Points to come are taken to last as long as this one or the mean so far, whichever is longer. */
static void on_progress(void *context, const Curve *curve, const Point *point) {
    Report *report = context;
    if (report->points_began == 0) report->points_began = clock_seconds();
    if (point->stop != STOP_UNFINISHED) {
        report->fresh_points++;
        return;
    }
    const Tally tally = point_tally(point);
    double share =
        fmin(1, (double)tally.blocks / point_blocks_needed(point, &curve->experiment.rule));
    if (curve->experiment.rule.max_seconds > 0)
        share = fmax(share, point->seconds / curve->experiment.rule.max_seconds);
    const double mean = report->fresh_points ? (clock_seconds() - report->points_began) /
                                                   (double)(report->fresh_points + 1)
                                             : NAN;
    const double this_one = share > 0 && point->seconds > 0.5 ? point->seconds / share : mean;
    const double left = this_one * (1 - share) +
                        fmax(mean, this_one) * (double)(report->points - report->finished - 1);
    terminal_progress(share_done(report) + share / (double)report->points, left,
                      "%s, %g dB, %.3g blocks, %" PRIu64 " errors", curve->id, point->snr_db,
                      (double)tally.blocks, tally.block_errors);
}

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
        report->points += curve->point_count;
        report->has_bits = report->has_bits || curve->experiment.rule.bits;
        report->has_information = report->has_information || curve->experiment.setup.information;
        report->has_predictions = report->has_predictions || curve->wants_predictions;
    }
    return (StudyObserver){on_step, on_progress, on_finished, {on_design, report}, report};
}

void report_compare(const Report *report) { comparison_print(report->study); }
