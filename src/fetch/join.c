#include "fetch/join.h"

#include <netcdf.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/staged_file.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"

#define MOST_DIMENSIONS 8
#define LARGEST_VARIABLE 1e8 /* bytes; a global frame takes a tenth of this */

/* Functions here return netCDF's codes, and this one for pieces that are not of one frame. */
#define PIECES_DIFFER NC_EINVAL

#define TRY_NETCDF(call)                                                                           \
    do {                                                                                           \
        int code_ = (call);                                                                        \
        if (code_ != NC_NOERR)                                                                     \
            return code_;                                                                          \
    } while (0)

typedef struct {
    int west, east, joined;
    const char *longitude_name;
    const double *shifts; /* of the longitudes, west then east */
    char seam_dimension[NC_MAX_NAME + 1];
} join_job;

typedef struct {
    char name[NC_MAX_NAME + 1];
    int id, rank, seam_axis; /* seam_axis is -1 if the variable does not depend on longitude */
    nc_type type;
    char dimensions[MOST_DIMENSIONS][NC_MAX_NAME + 1];
    size_t lengths[MOST_DIMENSIONS], bytes;
} variable;

static int describe(const join_job *job, int ncid, const char *name, variable *found)
{
    int dimensions[MOST_DIMENSIONS];
    size_t size = 0;
    *found = (variable){.seam_axis = -1};
    TRY_NETCDF(nc_inq_varid(ncid, name, &found->id));
    TRY_NETCDF(nc_inq_var(ncid, found->id, found->name, &found->type, &found->rank, NULL, NULL));
    if (found->rank > MOST_DIMENSIONS || found->type >= NC_STRING)
        return NC_EBADTYPE;
    TRY_NETCDF(nc_inq_vardimid(ncid, found->id, dimensions));
    TRY_NETCDF(nc_inq_type(ncid, found->type, NULL, &size));
    double bytes = (double)size;
    for (int i = 0; i < found->rank; i++) {
        TRY_NETCDF(nc_inq_dim(ncid, dimensions[i], found->dimensions[i], &found->lengths[i]));
        bytes *= (double)found->lengths[i];
        if (strcmp(found->dimensions[i], job->seam_dimension) == 0)
            found->seam_axis = i;
    }
    if (bytes < 1 || bytes > LARGEST_VARIABLE)
        return NC_EVARSIZE;
    found->bytes = (size_t)bytes;
    return NC_NOERR;
}

static int describe_pair(const join_job *job, int west_id, variable *west, variable *east)
{
    char name[NC_MAX_NAME + 1];
    TRY_NETCDF(nc_inq_varname(job->west, west_id, name));
    TRY_NETCDF(describe(job, job->west, name, west));
    TRY_NETCDF(describe(job, job->east, name, east));
    bool alike =
        west->type == east->type && west->rank == east->rank && west->seam_axis == east->seam_axis;
    for (int i = 0; alike && i < west->rank; i++)
        alike = i == west->seam_axis || west->lengths[i] == east->lengths[i];
    return alike ? NC_NOERR : PIECES_DIFFER;
}

/* Limits on longitude no longer hold, and a stale valid_min would mask the half that is shifted. */
static bool is_stale(const char *attribute, bool of_longitude)
{
    return strstr(attribute, "geospatial_lon_m") || strstr(attribute, "most_Easting") ||
           (of_longitude && (strstr(attribute, "valid_") || strstr(attribute, "actual_range") ||
                             strstr(attribute, "bounds")));
}

static int copy_attributes(const join_job *job, int from, int to, bool of_longitude)
{
    int count = 0;
    TRY_NETCDF(nc_inq_varnatts(job->west, from, &count));
    for (int i = 0; i < count; i++) {
        char name[NC_MAX_NAME + 1];
        TRY_NETCDF(nc_inq_attname(job->west, from, i, name));
        if (is_stale(name, of_longitude))
            continue;
        char *text = attribute_text(job->west, from, name);
        int code = text ? nc_put_att_text(job->joined, to, name, strlen(text), text)
                        : nc_copy_att(job->west, from, name, job->joined, to);
        free(text);
        if (code != NC_EBADTYPE) /* an attribute that the classic model cannot hold is dropped */
            TRY_NETCDF(code);
    }
    return NC_NOERR;
}

static int define_variable(const join_job *job, int west_id)
{
    variable west, east;
    int dimensions[MOST_DIMENSIONS], id = 0;
    TRY_NETCDF(describe_pair(job, west_id, &west, &east));
    for (int i = 0; i < west.rank; i++) {
        size_t length = west.lengths[i] + (i == west.seam_axis ? east.lengths[i] : 0);
        if (nc_inq_dimid(job->joined, west.dimensions[i], &dimensions[i]) != NC_NOERR)
            TRY_NETCDF(nc_def_dim(job->joined, west.dimensions[i], length, &dimensions[i]));
    }
    TRY_NETCDF(nc_def_var(job->joined, west.name, west.type, west.rank, dimensions, &id));
    return copy_attributes(job, west.id, id, strcmp(west.name, job->longitude_name) == 0);
}

static int shift_longitudes(const join_job *job, const variable *west, const variable *east)
{
    for (size_t i = 0; i < west->lengths[0] + east->lengths[0]; i++) {
        double degrees = 0;
        TRY_NETCDF(nc_get_var1_double(job->joined, west->id, &i, &degrees));
        degrees += job->shifts[i >= west->lengths[0]];
        TRY_NETCDF(nc_put_var1_double(job->joined, west->id, &i, &degrees));
    }
    return NC_NOERR;
}

/* Variables were defined in the west file's order, so they have its ids. */
static int copy_values(const join_job *job, const variable *west, const variable *east,
                       char *values)
{
    size_t start[MOST_DIMENSIONS] = {0};
    char *east_values = values + (west->bytes + 7) / 8 * 8;
    TRY_NETCDF(nc_get_var(job->west, west->id, values));
    TRY_NETCDF(nc_get_var(job->east, east->id, east_values));
    TRY_NETCDF(nc_put_vara(job->joined, west->id, start, west->lengths, values));
    if (west->seam_axis < 0)
        return memcmp(values, east_values, west->bytes) == 0 ? NC_NOERR : PIECES_DIFFER;
    start[west->seam_axis] = west->lengths[west->seam_axis];
    TRY_NETCDF(nc_put_vara(job->joined, west->id, start, east->lengths, east_values));
    return strcmp(west->name, job->longitude_name) == 0 ? shift_longitudes(job, west, east)
                                                        : NC_NOERR;
}

static int copy_variable(const join_job *job, int west_id)
{
    variable west, east;
    TRY_NETCDF(describe_pair(job, west_id, &west, &east));
    char *values = malloc(west.bytes + east.bytes + 8);
    int code = values ? copy_values(job, &west, &east, values) : NC_ENOMEM;
    free(values);
    return code;
}

static int fill_joined(join_job *job)
{
    variable longitude;
    int count = 0;
    TRY_NETCDF(describe(job, job->west, job->longitude_name, &longitude));
    memcpy(job->seam_dimension, longitude.dimensions[0], sizeof job->seam_dimension);
    TRY_NETCDF(nc_inq_nvars(job->west, &count));
    TRY_NETCDF(copy_attributes(job, NC_GLOBAL, NC_GLOBAL, false));
    for (int id = 0; id < count; id++)
        TRY_NETCDF(define_variable(job, id));
    TRY_NETCDF(nc_enddef(job->joined));
    for (int id = 0; id < count; id++)
        TRY_NETCDF(copy_variable(job, id));
    return NC_NOERR;
}

/* CDF-5 holds every numeric type and, unlike HDF5, fails cleanly on a full disk. */
static int write_joined(join_job *job, const char *path)
{
    TRY_NETCDF(nc_create(path, NC_CLOBBER | NC_64BIT_DATA, &job->joined));
    int code = fill_joined(job);
    int closing = code == NC_NOERR ? nc_close(job->joined) : nc_abort(job->joined);
    return code == NC_NOERR ? closing : code;
}

static ltve_status stage_joined(join_job *job, const char *path, ltve_error *error)
{
    staged_file file = {0};
    TRY(staged_begin(&file, path, error));
    netcdf_lock();
    int code = write_joined(job, file.temporary);
    netcdf_unlock();
    if (code == NC_NOERR)
        return staged_commit(&file, true, error);
    staged_discard(&file);
    if (code == PIECES_DIFFER)
        return FAIL(
            error, LTVE_BAD_INPUT,
            "cannot write %s: the server's two halves are not of one frame; try again later", path);
    return FAIL(error, LTVE_IO, "cannot write %s: %s", path, nc_strerror(code));
}

ltve_status join_at_seam(const char *west_path, const char *east_path, const grid_subset *subset,
                         const char *path, ltve_error *error)
{
    join_job job = {.longitude_name = subset->grid->longitude.name.text, .shifts = subset->shifts};
    TRY(netcdf_open(west_path, &job.west, error));
    ltve_status status = netcdf_open(east_path, &job.east, error);
    if (status == LTVE_OK) {
        status = stage_joined(&job, path, error);
        netcdf_close(job.east);
    }
    netcdf_close(job.west);
    return status;
}
