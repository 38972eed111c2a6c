#include "tests/support/simulate.h"

#include "sim/row.h"
#include "sim/scenario/scenario.h"
#include "sim/study.h"

#include <stdio.h>

Outcome simulate(const char *keys, ...) {
    char text[4096] = "[code test]\n";
    va_list arguments;
    va_start(arguments, keys);
    vsnprintf(text + strlen(text), sizeof text - strlen(text), keys, arguments);
    va_end(arguments);
    Error error = {0};
    Scenario scenario;
    Study study;
    assert_ok(scenario_parse(text, "test.ini", NULL, 0, &scenario, &error));
    assert_ok(study_plan(scenario.curves, 1, ".", &TWO_THREADS, &study, &error));
    assert_ok(study_run(&study, NULL, NULL, &error));
    const Point *point = study.curves->points;
    const Row row = row_of(study.curves, point);
    const Outcome outcome = {*point,  point_tally(point),     row.bler,
                             row.ber, row.mutual_information, row.bit_information};
    study_destroy(&study);
    scenario_destroy(&scenario);
    return outcome;
}
