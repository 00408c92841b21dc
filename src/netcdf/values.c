#define KEEP_NETCDF_NAMES
#include "netcdf/values.h"

#include "netcdf/access.h"
#include "netcdf/lent.h"

static int read_file(int ncid, int varid, const size_t *start, const size_t *count, nc_type type,
                     void *values)
{
    switch (type) {
    case NC_NAT:
        return nc_get_vara(ncid, varid, start, count, values);
    case NC_CHAR:
        return nc_get_vara_text(ncid, varid, start, count, values);
    case NC_UBYTE:
        return nc_get_vara_uchar(ncid, varid, start, count, values);
    case NC_INT:
        return nc_get_vara_int(ncid, varid, start, count, values);
    case NC_UINT:
        return nc_get_vara_uint(ncid, varid, start, count, values);
    case NC_FLOAT:
        return nc_get_vara_float(ncid, varid, start, count, values);
    case NC_DOUBLE:
        return nc_get_vara_double(ncid, varid, start, count, values);
    default:
        return NC_EBADTYPE;
    }
}

int netcdf_values(int ncid, int varid, const size_t *start, const size_t *count, nc_type type,
                  void *values)
{
    const ltve_dataset *lent = lent_by_ncid(ncid);
    if (!lent && start && count)
        return read_file(ncid, varid, start, count, type, values);
    int rank = 0, dims[NC_MAX_VAR_DIMS];
    size_t first[NC_MAX_VAR_DIMS], extent[NC_MAX_VAR_DIMS];
    nc_type own = NC_NAT;
    int code = nc_inq_var(ncid, varid, NULL, &own, &rank, dims, NULL);
    for (int i = 0; code == NC_NOERR && i < rank; i++) {
        size_t length = 0;
        code = nc_inq_dimlen(ncid, dims[i], &length);
        first[i] = start ? start[i] : 0;
        extent[i] = count ? count[i] : start ? 1 : length;
        if (code == NC_NOERR && (first[i] > length || extent[i] > length - first[i]))
            code = NC_EEDGE;
    }
    if (code != NC_NOERR || !lent)
        return code ? code : read_file(ncid, varid, first, extent, type, values);
    if (type != NC_NAT && (type == NC_CHAR) != (own == NC_CHAR))
        return NC_ECHAR;
    netcdf_lock();
    netcdf_host_lock(false); /* the host may need netCDF to find the values */
    code = lent->read(lent->context, (size_t)varid, first, extent,
                      (ltve_type)(type == NC_NAT ? own : type), values);
    netcdf_host_lock(true);
    netcdf_unlock();
    return code ? NC_ECANTREAD : NC_NOERR;
}
