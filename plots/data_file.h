/* Other people's points: x and an error rate. docs/algorithms.md describes the file. */
#pragma once

#include "plots/series.h"

typedef struct {
    const char *name, *label;
    XAxis axis;
    Quantity measure;
    bool measure_given;                 /* if not, one that the file names is taken instead */
    const char *x_column, *rate_column; /* a heading, a number from 1, or empty */
} DataRequest;

/* It points into its arguments. Unless a measure was given, the one that is plotted is expected. */
DataRequest data_request(const char *name, const char *label, const DataSettings *data,
                         bool measure_given, const PlotSettings *plot);

/* Adds a series to the list for each curve of the file, or none if it is refused. A note always
 * says which columns were taken for what. */
Status data_file_parse(const char *text, const char *path, const DataRequest *request,
                       SeriesList *list, Error *error);
Status data_file_read(const char *path, const DataRequest *request, SeriesList *list, Error *error);
