/* Opening NetCDF files safely. */
#ifndef LTVE_NETCDF_ACCESS_H
#define LTVE_NETCDF_ACCESS_H

#include <stdbool.h>

#include "base/error.h"
#include "netcdf/values.h"

/* netCDF-C is not thread-safe, even on separate files: hold this lock around every nc_ call that
 * another thread could overlap. It is recursive. */
void netcdf_lock(void);
void netcdf_unlock(void);

/* The host program's own lock on netCDF is taken after ours, and released before it. */
void netcdf_set_host_lock(ltve_lock_function *lock);
void netcdf_host_lock(bool take);

/* Whether there is the memory to open or create a file. HDF5 crashes where there is not. */
bool netcdf_has_room(void);

/* Opens a lent dataset, or a local file for reading in any NetCDF format, gzipped or not. A missing
 * or empty file, HTML, a URL and a truncated file are each refused by cause, naming `path`. Takes
 * the lock. */
ltve_status netcdf_open(const char *path, int *ncid, ltve_error *error);

/* Every reader calls this after reading, with the `status` of that, and returns the result. It is a
 * failure that names the file if that has changed since netcdf_open, or if `status` blames
 * the file for a lack of memory. Otherwise it is `status`. */
ltve_status netcdf_confirm(int ncid, ltve_status status, ltve_error *error);

/* Where a name's NetCDF ending, such as .nc or .nc4.gz, begins; NULL if it has none. */
const char *netcdf_name_ending(const char *name);

/* Closes a file from netcdf_open. Takes the lock. */
void netcdf_close(int ncid);

#endif
