#include "store/output.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "compute/level.h"
#include "netcdf/access.h"
#include "netcdf/format_version.h"
#include "store/seal.h"

#define GREGORIAN_REFORM (-12219292800.0) /* 1582-10-15; before it, CF's `standard` is Julian */

enum { CHUNK_ROWS = 32, CHUNK_COLUMNS = 8192, CACHED_BANDS = 8, AXIS_BLOCK = 1024 };

void output_check(output_file *output, int code)
{
    if (output->code != NC_NOERR || code == NC_NOERR)
        return;
    output->code = code;
    output->system_code = errno;
}

ltve_status output_status(const output_file *output, ltve_error *error)
{
    if (output->code == NC_NOERR)
        return LTVE_OK;
    /* netCDF reports a full disk as "HDF error" or "Permission denied". */
    int cause = output->system_code;
    bool known = cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO;
    if (cause == ENOMEM || output->code == NC_ENOMEM)
        return FAIL(error, LTVE_IO, "out of memory while writing %s", output->file.path);
    return FAIL(error, LTVE_IO, "cannot write %s: %s", output->file.path,
                known ? strerror(cause) : nc_strerror(output->code));
}

ltve_status output_create(output_file *output, const char *path, const char *kind,
                          const metadata *attributes, ltve_error *error)
{
    *output = (output_file){0};
    if (strchr(path, '\\')) /* netCDF-C would make it a slash, and write somewhere else */
        return FAIL(error, LTVE_USAGE, "cannot write %s: NetCDF allows no backslash in a path",
                    path);
    TRY(staged_begin(&output->file, path, error));
    metadata all = {0};
    metadata_set_text(&all, "Conventions", "CF-1.8");
    metadata_set_all(&all, attributes);
    metadata_set_text(&all, "source", "ltve " LTVE_VERSION);
    metadata_set_text(&all, FILE_KIND_ATTRIBUTE, kind);
    metadata_set_number(&all, FORMAT_VERSION_ATTRIBUTE, FIRST_FORMAT);
    netcdf_lock();
    errno = 0;
    output_check(output, netcdf_has_room() ? nc_create(output->file.temporary,
                                                       NC_NETCDF4 | NC_CLOBBER, &output->ncid)
                                           : NC_ENOMEM);
    output->open = output->code == NC_NOERR;
    if (output->open) {
        /* Every value gets written, so filling first would only double the work. */
        int previous = 0;
        output_check(output, nc_set_fill(output->ncid, NC_NOFILL, &previous));
        output_check(output, metadata_write(&all, output->ncid));
    }
    netcdf_unlock();
    metadata_release(&all);
    return output_status(output, error);
}

ltve_status output_close(output_file *output, ltve_status status, bool durable, ltve_error *error)
{
    if (output->open) {
        netcdf_lock();
        if (durable && status == LTVE_OK && output->code == NC_NOERR)
            output_check(output, seal_write(output->ncid));
        /* If its last flush fails, nc_close crashes while listing HDF5's open objects. A file that
         * cannot be flushed is therefore emptied, to give back its space, and left open. */
        int flushed = nc_sync(output->ncid);
        output_check(output, flushed);
        if (flushed == NC_NOERR)
            output_check(output, nc_close(output->ncid));
        else
            staged_empty(&output->file);
        netcdf_unlock();
    }
    output->open = false;
    if (status == LTVE_OK)
        status = output_status(output, error);
    if (status == LTVE_OK)
        return staged_commit(&output->file, durable, error);
    staged_discard(&output->file);
    return status;
}

ltve_status output_put(output_file *output, int varid, const size_t *start, const size_t *count,
                       nc_type type, const void *values, ltve_error *error)
{
    netcdf_lock();
    if (output->code == NC_NOERR)
        output_check(output, type == NC_DOUBLE
                                 ? nc_put_vara_double(output->ncid, varid, start, count, values)
                                 : nc_put_vara(output->ncid, varid, start, count, values));
    ltve_status status = output_status(output, error);
    netcdf_unlock();
    return status;
}

void output_require_format(output_file *output, int version)
{
    output_check(output, nc_put_att_int(output->ncid, NC_GLOBAL, FORMAT_VERSION_ATTRIBUTE, NC_INT,
                                        1, &version));
}

int output_dimension(output_file *output, const char *name, size_t length)
{
    int dim = -1;
    output_check(output, nc_def_dim(output->ncid, name, length, &dim));
    return dim;
}

void output_text(output_file *output, int varid, const char *name, const char *text)
{
    output_check(output, nc_put_att_text(output->ncid, varid, name, strlen(text), text));
}

int output_variable(output_file *output, const char *name, nc_type type, int rank, const int *dims,
                    const char *long_name)
{
    int varid = -1;
    output_check(output, nc_def_var(output->ncid, name, type, rank, dims, &varid));
    if (long_name)
        output_text(output, varid, "long_name", long_name);
    return varid;
}

const char *position_name(space_kind space, int axis)
{
    return space == SPACE_SPHERE ? (axis ? "lat" : "lon") : (axis ? "y" : "x");
}

int output_named_position(output_file *output, const char *name, space_kind space, int axis,
                          int rank, const int *dims)
{
    static const char *const sphere_names[] = {"longitude", "latitude"};
    static const char *const sphere_units[] = {"degrees_east", "degrees_north"};
    static const char *const plane_names[] = {"projection_x_coordinate", "projection_y_coordinate"};
    static const char *const plane_units[] = {
        [SPACE_METRES] = "m", [SPACE_KILOMETRES] = "km", [SPACE_UNITLESS] = "1"};
    bool sphere = space == SPACE_SPHERE;
    int varid =
        output_variable(output, name, NC_DOUBLE, rank, dims, sphere ? sphere_names[axis] : name);
    if (space != SPACE_UNITLESS)
        output_text(output, varid, "standard_name", (sphere ? sphere_names : plane_names)[axis]);
    output_text(output, varid, "units", sphere ? sphere_units[axis] : plane_units[space]);
    return varid;
}

int output_position(output_file *output, space_kind space, int axis, int rank, const int *dims)
{
    int varid = output_named_position(output, position_name(space, axis), space, axis, rank, dims);
    if (space != SPACE_UNITLESS)
        output_text(output, varid, "axis", axis ? "Y" : "X");
    return varid;
}

int output_time(output_file *output, calendar_kind calendar, double earliest, const char *unit,
                int dim, const char *long_name)
{
    int varid = output_variable(output, "time", NC_DOUBLE, 1, &dim, long_name);
    if (calendar == CALENDAR_NONE) {
        output_text(output, varid, "units", "1");
        return varid;
    }
    char units[64];
    snprintf(units, sizeof units, "%s since 1970-01-01 00:00:00", unit);
    bool proleptic = calendar == CALENDAR_STANDARD && earliest < GREGORIAN_REFORM;
    output_text(output, varid, "standard_name", "time");
    output_text(output, varid, "units", units);
    output_text(output, varid, "calendar",
                proleptic ? "proleptic_gregorian" : calendar_name(calendar));
    output_text(output, varid, "axis", "T");
    return varid;
}

int output_flags(output_file *output, unsigned flags, int rank, const int *dims)
{
    static const char *const names[] = {
        "land",    "left_domain", "touched_land", "neighbour_left_domain", "neighbour_touched_land",
        "met_gap", "off_grid"};
    signed char masks[COUNT_OF(names)];
    char meanings[128];
    size_t count = 0, length = 0;
    for (size_t bit = 0; bit < COUNT_OF(names); bit++)
        if (flags >> bit & 1) {
            length += (size_t)snprintf(meanings + length, sizeof meanings - length, "%s%s",
                                       count ? " " : "", names[bit]);
            masks[count++] = (signed char)(1 << bit);
        }
    int varid = output_variable(output, "status", NC_BYTE, rank, dims, "what happened to the seed");
    output_text(output, varid, "standard_name", "status_flag");
    output_check(output,
                 nc_put_att_schar(output->ncid, varid, "flag_masks", NC_BYTE, count, masks));
    output_text(output, varid, "flag_meanings", meanings);
    return varid;
}

static void write_axis(output_file *output, int varid, output_axis axis)
{
    double block[AXIS_BLOCK];
    for (size_t first = 0; first < axis.count; first += AXIS_BLOCK) {
        size_t count = smaller_size(axis.count - first, AXIS_BLOCK);
        for (size_t i = 0; i < count; i++)
            block[i] = axis.nodes
                           ? axis.nodes[first + i]
                           : axis.origin + (double)(axis.first_index + first + i) * axis.spacing;
        output_check(output, nc_put_vara_double(output->ncid, varid, &first, &count, block));
    }
}

void output_grid(output_file *output, space_kind space, output_axis x, output_axis y, int dims[3])
{
    dims[0] = output_dimension(output, "time", NC_UNLIMITED);
    dims[1] = output_dimension(output, position_name(space, 1), y.count);
    dims[2] = output_dimension(output, position_name(space, 0), x.count);
    int y_varid = output_position(output, space, 1, 1, &dims[1]);
    int x_varid = output_position(output, space, 0, 1, &dims[2]);
    write_axis(output, y_varid, y);
    write_axis(output, x_varid, x);
}

/* The most even cut into parts of at most `limit`; a ragged last chunk takes its full space. */
static size_t even_part(size_t total, size_t limit)
{
    size_t parts = (total + limit - 1) / limit;
    return (total + parts - 1) / parts;
}

void output_chunk(output_file *output, int varid, size_t rows, size_t columns, size_t deflate)
{
    const size_t chunk[] = {1, even_part(rows, CHUNK_ROWS), even_part(columns, CHUNK_COLUMNS)};
    output_check(output, nc_def_var_chunking(output->ncid, varid, NC_CHUNKED, chunk));
    if (deflate)
        output_check(output, nc_def_var_deflate(output->ncid, varid, 1, 1, (int)deflate));
    /* Enough for the bands that tiles are still filling, so that memory does not grow with rows. */
    size_t cache =
        CACHED_BANDS * chunk[1] * smaller_size(columns, (size_t)8 * CHUNK_COLUMNS) * sizeof(float);
    output_check(output, nc_set_var_chunk_cache(output->ncid, varid, cache, 1009, 1));
}
