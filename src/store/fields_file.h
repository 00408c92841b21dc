/* Writing fields.nc, and copying from one to another. */
#ifndef LTVE_STORE_FIELDS_FILE_H
#define LTVE_STORE_FIELDS_FILE_H

#include "diagnose/fields.h"
#include "store/output.h"

typedef struct {
    coordinates system;
    seed_mesh mesh;
    row_range rows; /* of the mesh; all of them except in a part of a series */
    const field_plan *plan;
    double duration;
    size_t deflate;
} fields_layout;

typedef struct {
    output_file output; /* close it whatever happens */
    fields_layout layout;
    size_t windows; /* begun so far; blocks go to the last */
    int time, bounds, status, fields[MOST_FIELDS];
} fields_file;

/* For one window, uncompressed. */
double fields_file_bytes(const fields_layout *layout);

ltve_status fields_file_create(fields_file *file, const char *path, const fields_layout *layout,
                               double earliest, const metadata *attributes, ltve_error *error);
ltve_status fields_file_begin_window(fields_file *file, double start, ltve_error *error);
field_sink fields_file_sink(fields_file *file);

/* One window of an open file of the same fields. */
typedef struct {
    int ncid;
    const char *path;
    size_t window, first_row; /* along its time axis; of the mesh */
} fields_place;

/* The caller holds the netCDF lock. */
ltve_status fields_file_copy(fields_file *file, fields_place from, row_range rows,
                             seed_tally *tally, ltve_error *error);

#endif
