/* From a fields file to a GeoJSON file of its ridges. */
#ifndef LTVE_LINES_EXTRACT_H
#define LTVE_LINES_EXTRACT_H

#include "base/observer.h"
#include "base/parse.h"

/* Zero-initialised, everything has its default. */
typedef struct {
    const char *field;
    quantity smooth; /* a plain number counts cells */
    optional_number threshold, percentile;
    quantity min_length; /* a plain number is in the unit of the lines' lengths */
    bool keep_flagged;
} ridge_options;

/* `history` is recorded in the output. */
ltve_status ridges_extract(const char *input, const char *output, const ridge_options *options,
                           const char *history, const observer *watcher, ltve_error *error);

#endif
