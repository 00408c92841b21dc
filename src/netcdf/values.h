/* The one way by which values leave a file or a lent dataset. netCDF's own names lead here, so a
 * reader need only include this header, as access.h and attributes.h do. */
#ifndef LTVE_NETCDF_VALUES_H
#define LTVE_NETCDF_VALUES_H

#include <netcdf.h>

/* Without `start` it reads the whole variable, and without `count` one value. `type` is that of
 * `values`, or NC_NAT for the variable's own. The caller holds the netCDF lock. */
int netcdf_values(int ncid, int varid, const size_t *start, const size_t *count, nc_type type,
                  void *values);

/* NOLINTBEGIN(bugprone-macro-parentheses): `value` is a type */
#define READERS(name, value, type)                                                                 \
    static inline int block_of_##name(int ncid, int varid, const size_t *start,                    \
                                      const size_t *count, value *values)                          \
    {                                                                                              \
        return netcdf_values(ncid, varid, start, count, type, values);                             \
    }                                                                                              \
    static inline int all_of_##name(int ncid, int varid, value *values)                            \
    {                                                                                              \
        return netcdf_values(ncid, varid, NULL, NULL, type, values);                               \
    }
/* NOLINTEND(bugprone-macro-parentheses) */
READERS(own_type, void, NC_NAT)
READERS(text, char, NC_CHAR)
READERS(uchar, unsigned char, NC_UBYTE)
READERS(int, int, NC_INT)
READERS(uint, unsigned, NC_UINT)
READERS(float, float, NC_FLOAT)
READERS(double, double, NC_DOUBLE)
#undef READERS

static inline int one_double(int ncid, int varid, const size_t *index, double *value)
{
    return netcdf_values(ncid, varid, index, NULL, NC_DOUBLE, value);
}

#ifndef KEEP_NETCDF_NAMES
#define nc_get_vara block_of_own_type
#define nc_get_vara_text block_of_text
#define nc_get_vara_uchar block_of_uchar
#define nc_get_vara_int block_of_int
#define nc_get_vara_float block_of_float
#define nc_get_vara_double block_of_double
#define nc_get_var all_of_own_type
#define nc_get_var_text all_of_text
#define nc_get_var_int all_of_int
#define nc_get_var_uint all_of_uint
#define nc_get_var_float all_of_float
#define nc_get_var_double all_of_double
#define nc_get_var1_double one_double
#endif

#endif
