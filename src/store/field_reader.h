/* One field of a fields file, read a time step at a time. */
#ifndef LTVE_STORE_FIELD_READER_H
#define LTVE_STORE_FIELD_READER_H

#include <netcdf.h>

#include "base/observer.h"
#include "cf/packing.h"
#include "cf/time_units.h"
#include "diagnose/mesh_field.h"

typedef struct {
    char name[NC_MAX_NAME + 1];
    size_t steps; /* 1 if the field has no time */
    time_units clock;
    mesh_field field;         /* the step that was read last */
    size_t present, left_out; /* values read so far, and those of them that were excluded */

    int ncid, rank, field_id;
    int status_id, time_id; /* -1 if there is none */
    packing rules, time_rules;
    int *flags; /* one step of `status` */
} field_file;

/* `ncid` stays the caller's. With a NULL `name`, takes ftle or else the first field. `node_bytes`
 * is the memory that the caller needs for each node. Release the file even after a failure.
 * Messages do not name the path. The caller holds the netCDF lock. */
ltve_status field_file_open(int ncid, const char *name, size_t node_bytes, const observer *watcher,
                            field_file *file, ltve_error *error);

/* Seeds whose status has any bit of `excluded` become NaN. `time` is NaN if there is none. */
ltve_status field_file_read(field_file *file, size_t step, int excluded, double *time,
                            ltve_error *error);

void field_file_release(field_file *file);

#endif
