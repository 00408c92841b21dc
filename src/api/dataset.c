/* The public functions that lend a dataset. */
#include <stdlib.h>

#include "api/call.h"
#include "netcdf/access.h"
#include "netcdf/lent.h"

_Static_assert(LTVE_INT8 == NC_BYTE && LTVE_CHAR == NC_CHAR && LTVE_DOUBLE == NC_DOUBLE &&
                   LTVE_UINT64 == NC_UINT64,
               "the types are netCDF's");

static ltve_status create(ltve_read_function *read, void *context, ltve_dataset **dataset,
                          ltve_error *error)
{
    if (dataset)
        *dataset = NULL;
    if (!read || !dataset)
        return FAIL(error, LTVE_USAGE, "a function and a place for the dataset are both needed");
    ltve_dataset *made = malloc(sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    *made = (ltve_dataset){.read = read, .context = context};
    ltve_status status = lent_begin(made, error);
    if (status == LTVE_OK)
        *dataset = made;
    else
        free(made);
    return status;
}

ltve_status ltve_dataset_create(ltve_read_function *read, void *context, ltve_dataset **dataset,
                                ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, create(read, context, dataset, &call.error), error);
}

static int define_variable(int ncid, const char *name, ltve_type type, size_t rank,
                           const char *const *dimensions, const size_t *lengths)
{
    int dims[NC_MAX_VAR_DIMS], varid = 0;
    int code = rank <= NC_MAX_VAR_DIMS ? NC_NOERR : NC_EMAXDIMS;
    for (size_t i = 0; code == NC_NOERR && i < rank; i++) {
        size_t length = lengths[i];
        code = !dimensions[i] ? NC_EINVAL
               : nc_inq_dimid(ncid, dimensions[i], &dims[i]) == NC_NOERR
                   ? nc_inq_dimlen(ncid, dims[i], &length)
                   : nc_def_dim(ncid, dimensions[i], length, &dims[i]);
        if (code == NC_NOERR && length != lengths[i])
            code = NC_EDIMSIZE;
    }
    return code ? code : nc_def_var(ncid, name, (nc_type)type, (int)rank, dims, &varid);
}

static ltve_status conclude(int code, const char *name, ltve_error *error)
{
    ltve_error unused;
    return code ? FAIL(error ? error : &unused, LTVE_USAGE, "cannot add %s to the dataset: %s",
                       name ? name : "a nameless item", nc_strerror(code))
                : LTVE_OK;
}

ltve_status ltve_dataset_add_variable(ltve_dataset *dataset, const char *name, ltve_type type,
                                      size_t rank, const char *const *dimensions,
                                      const size_t *lengths, ltve_error *error)
{
    if (!dataset || !name || (rank && (!dimensions || !lengths)))
        return conclude(NC_EINVAL, name, error);
    netcdf_lock();
    int code = define_variable(dataset->ncid, name, type, rank, dimensions, lengths);
    netcdf_unlock();
    return conclude(code, name, error);
}

ltve_status ltve_dataset_set_attribute(ltve_dataset *dataset, const char *variable,
                                       const char *name, ltve_type type, size_t count,
                                       const void *values, ltve_error *error)
{
    if (!dataset || !name || (count && !values))
        return conclude(NC_EINVAL, name, error);
    int varid = NC_GLOBAL;
    netcdf_lock();
    int code = variable ? nc_inq_varid(dataset->ncid, variable, &varid) : NC_NOERR;
    if (code == NC_NOERR)
        code = nc_put_att(dataset->ncid, varid, name, (nc_type)type, count, values);
    netcdf_unlock();
    return conclude(code, name, error);
}

const char *ltve_dataset_path(const ltve_dataset *dataset)
{
    return dataset ? dataset->path.text : "";
}

void ltve_dataset_free(ltve_dataset *dataset)
{
    if (dataset)
        lent_end(dataset);
    free(dataset);
}

void ltve_share_netcdf(ltve_lock_function *lock)
{
    netcdf_set_host_lock(lock);
}
