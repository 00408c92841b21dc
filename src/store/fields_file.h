/* Writing fields.nc, and copying from one to another. */
#ifndef LTVE_STORE_FIELDS_FILE_H
#define LTVE_STORE_FIELDS_FILE_H

#include "diagnose/fields.h"
#include "store/output.h"
#include "tracks/tally.h"

typedef struct {
    coordinates system;
    seed_mesh mesh;
    row_range rows; /* of the mesh; all of them except in a part of a series */
    const field_plan *plan;
    double duration;
    size_t deflate;
    bool averaged;                      /* each record holds statistics of a period's windows */
    const struct station_set *stations; /* or NULL; with them, the mesh is a row for each */
} fields_layout;

enum { STATISTICS = 4 }; /* of an averaged field: its mean, _std, _max and _count */

typedef struct {
    output_file output; /* close it whatever happens */
    fields_layout layout;
    size_t records; /* begun so far; blocks go to the last */
    int time, bounds;
    int variables[STATISTICS * MOST_FIELDS + 1]; /* the fields' in order, and then `status` */
    size_t count;
} fields_file;

/* One step of the time axis, and its bounds. */
typedef struct {
    double time, earliest, latest;
} record_times;

record_times window_times(double start, double duration);

/* For one record, uncompressed. */
double fields_file_bytes(const fields_layout *layout);

ltve_status fields_file_create(fields_file *file, const char *path, const fields_layout *layout,
                               record_times first, const metadata *attributes, ltve_error *error);
ltve_status fields_file_begin_record(fields_file *file, record_times times, ltve_error *error);
field_sink fields_file_sink(fields_file *file);

/* One record of an open file with the same variables. */
typedef struct {
    int ncid;
    const char *path;
    size_t record, first_row; /* along its time axis; of the mesh */
} fields_place;

/* The rectangle of `where` in one of `variables`, in its own type. Threads may call them at once.
 */
ltve_status fields_file_put(fields_file *file, size_t variable, const field_block *where,
                            const void *values, ltve_error *error);
ltve_status fields_file_get(const fields_file *file, const fields_place *from, size_t variable,
                            const field_block *where, void *values, ltve_error *error);

ltve_status fields_file_copy(fields_file *file, fields_place from, row_range rows,
                             seed_tally *tally, ltve_error *error);

#endif
