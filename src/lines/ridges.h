/* The height ridges of one field, as lines. */
#ifndef LTVE_LINES_RIDGES_H
#define LTVE_LINES_RIDGES_H

#include "lines/field.h"

#define RIDGES_BYTES_PER_NODE 64 /* with the field itself, at a usual density of ridges */

/* Lengths are in length_units. */
typedef struct {
    double smoothing;   /* the Gaussian's standard deviation */
    bool by_percentile; /* then `threshold` is from 0 to 100 */
    double threshold;   /* the least value of the smoothed field on a ridge */
    double min_length;
} ridge_settings;

typedef struct {
    const plane_point *points; /* longitudes are continuous; a ring repeats its first point */
    size_t count;              /* at least 2 */
    double length, mean;       /* the mean is of the unsmoothed field, weighted by length */
} ridge_line;

/* Gets each line in turn. The line lasts only for the call. */
typedef ltve_status (*ridge_sink)(void *context, const ridge_line *line, ltve_error *error);

ltve_status ridges_find(const mesh_field *field, const ridge_settings *settings, ridge_sink sink,
                        void *context, ltve_error *error);

#endif
