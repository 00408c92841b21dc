/* Unpacking .nc.gz files, which netCDF-C cannot read in place. */
#ifndef LTVE_NETCDF_GUNZIP_H
#define LTVE_NETCDF_GUNZIP_H

#include <stdio.h>

#include "base/error.h"

/* Writes the contents of the gzip file at `path` to `copy`, and fails once they pass `limit`
 * bytes. The message does not name `path`. */
ltve_status gunzip(const char *path, FILE *copy, double limit, ltve_error *error);

#endif
