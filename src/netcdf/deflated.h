/* Reading compressed values on several threads at once.
 *
 * netCDF inflates under its lock. Here chunks are only fetched under it, and libdeflate, which is
 * also faster than zlib, inflates them afterwards. This is a short cut for the usual layouts:
 * whenever it declines, netCDF reads the values or says what is wrong. */
#ifndef LTVE_NETCDF_DEFLATED_H
#define LTVE_NETCDF_DEFLATED_H

#include <stdbool.h>
#include <stddef.h>

typedef struct deflated_block deflated_block;

/* Whether libdeflate is installed, and HDF5 has the functions that this needs. */
bool deflated_available(void);

/* The chunks that hold a block of a variable in a file's root group, or NULL if it declines. The
 * caller holds the netCDF lock. */
deflated_block *deflated_fetch(int ncid, int varid, const size_t *start, const size_t *count);

/* Gives what nc_get_vara_double would, or false. It frees `block`, which may be NULL, and needs no
 * lock. */
bool deflated_finish(deflated_block *block, double *values);

#endif
