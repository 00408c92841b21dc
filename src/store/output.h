/* What the three kinds of output file share: safe creation, CF coordinates, flags and errors. */
#ifndef LTVE_STORE_OUTPUT_H
#define LTVE_STORE_OUTPUT_H

#include <netcdf.h>

#include "base/coordinates.h"
#include "base/staged_file.h"
#include "store/metadata.h"

/* The first failure is kept in `code`, so a run of definitions needs one check at its end. All
 * functions but output_create, output_put and output_close expect the netCDF lock to be held. */
typedef struct {
    staged_file file;
    int ncid;
    bool open;
    int code, system_code;
} output_file;

/* `kind` is "velocity", "trajectories" or "fields". Close `output` whatever the result. */
ltve_status output_create(output_file *output, const char *path, const char *kind,
                          const metadata *attributes, ltve_error *error);

/* Gives the file its final name if `status` and every write were good, and removes it otherwise.
 * A `durable` file, which a later run may build on, is sealed and flushed to the disk. */
ltve_status output_close(output_file *output, ltve_status status, bool durable, ltve_error *error);

void output_check(output_file *output, int code);
ltve_status output_status(const output_file *output, ltve_error *error);

/* `values` are of `type`, which is NC_DOUBLE or else the variable's own. Threads may call it at
 * once. */
ltve_status output_put(output_file *output, int varid, const size_t *start, const size_t *count,
                       nc_type type, const void *values, ltve_error *error);

/* For a file that releases before that format would misread. */
void output_require_format(output_file *output, int version);

int output_dimension(output_file *output, const char *name, size_t length);
int output_variable(output_file *output, const char *name, nc_type type, int rank, const int *dims,
                    const char *long_name);
void output_text(output_file *output, int varid, const char *name, const char *text);

/* Longitude or x for axis 0, latitude or y for axis 1. */
const char *position_name(space_kind space, int axis);
int output_named_position(output_file *output, const char *name, space_kind space, int axis,
                          int rank, const int *dims);

/* With its usual name, and marked as the axis. */
int output_position(output_file *output, space_kind space, int axis, int rank, const int *dims);

/* `unit` is "days" or "seconds", counted from 1970. */
int output_time(output_file *output, calendar_kind calendar, double earliest, const char *unit,
                int dim, const char *long_name);

/* The CF bit field `status`, which may hold these STATUS_ bits. */
int output_flags(output_file *output, unsigned flags, int rank, const int *dims);

/* origin + (first_index + i) * spacing, or `nodes` if that is not NULL. */
typedef struct {
    size_t first_index, count;
    double origin, spacing;
    const double *nodes;
} output_axis;

/* Defines an unlimited time, y and x as dims[0..2], and writes the coordinates y and x. */
void output_grid(output_file *output, space_kind space, output_axis x, output_axis y, int dims[3]);

/* Chunks a (time, y, x) variable in bands of rows; a `deflate` level of 0 leaves it uncompressed.
 */
void output_chunk(output_file *output, int varid, size_t rows, size_t columns, size_t deflate);

#endif
