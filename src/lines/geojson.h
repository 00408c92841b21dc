/* Ridge lines as an RFC 7946 FeatureCollection, written one feature at a time. */
#ifndef LTVE_LINES_GEOJSON_H
#define LTVE_LINES_GEOJSON_H

#include <jansson.h>
#include <stdio.h>

#include "base/staged_file.h"
#include "lines/ridges.h"

typedef struct {
    const char *field;
    coordinates system;
    double time; /* of the lines that come next; NaN if the field has none */
    size_t time_index;

    staged_file staged;
    FILE *stream;
    size_t features;
} geojson_writer;

/* The caller sets `field` and `system`, and zeroes the rest. `about` becomes the collection's
 * member "ltve". Discard the writer at the end, whatever happens. */
ltve_status geojson_begin(geojson_writer *writer, const char *path, const json_t *about,
                          ltve_error *error);

/* A ridge_sink whose context is the writer. */
ltve_status geojson_add(void *context, const ridge_line *line, ltve_error *error);

ltve_status geojson_commit(geojson_writer *writer, ltve_error *error);
void geojson_discard(geojson_writer *writer);

#endif
