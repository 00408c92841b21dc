/* How long a classic (CDF-1, CDF-2 or CDF-5) file ought to be. netCDF-C reads the part that a
 * truncated file lacks as zeros, which look like still water, and does not expose data offsets. */
#ifndef LTVE_NETCDF_CLASSIC_HEADER_H
#define LTVE_NETCDF_CLASSIC_HEADER_H

#include <stdbool.h>
#include <stdio.h>

/* Reads the header from the start of `file`, which has `size` bytes, and gives the end of the last
 * value in `needed`. False if the header is malformed or is itself cut short. */
bool classic_needed_size(FILE *file, double size, double *needed);

#endif
