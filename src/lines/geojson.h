/* Lines and polygons as an RFC 7946 FeatureCollection, written one feature at a time. */
#ifndef LTVE_LINES_GEOJSON_H
#define LTVE_LINES_GEOJSON_H

#include <jansson.h>
#include <stdio.h>

#include "base/staged_file.h"
#include "lines/polygon.h"

typedef struct {
    const char *field;
    coordinates system;
    double time; /* of the features that come next; NaN if the field has none */
    size_t time_index;

    staged_file staged;
    FILE *stream;
    size_t features;
} geojson_writer;

/* The caller sets `field` and `system`, and zeroes the rest. `about` becomes the collection's
 * member "ltve". Discard the writer at the end, whatever happens. */
ltve_status geojson_begin(geojson_writer *writer, const char *path, const json_t *about,
                          ltve_error *error);

/* Geometries, cut at the antimeridian; NULL if memory has run out. Longitudes come continuous. */
json_t *geojson_line(const plane_point *points, size_t count, space_kind space);
json_t *geojson_polygon(const polygon *shape, space_kind space);

/* Takes both, either of which may be NULL for want of memory. The field and time are added. */
ltve_status geojson_add(geojson_writer *writer, json_t *properties, json_t *geometry,
                        ltve_error *error);

ltve_status geojson_commit(geojson_writer *writer, ltve_error *error);
void geojson_discard(geojson_writer *writer);

#endif
