/* A dataset that the host program holds, and lends to the readers as if it were a file.
 *
 * Its header is a real netCDF one in memory, so every inquiry works on it. It stays in define mode,
 * where netCDF refuses to read values: those come from the host, through values.h. */
#ifndef LTVE_NETCDF_LENT_H
#define LTVE_NETCDF_LENT_H

#include <stdbool.h>

#include "base/text.h"

struct ltve_dataset {
    struct ltve_dataset *next;
    int ncid;
    label path; /* which netcdf_open takes */
    ltve_read_function *read;
    void *context;
};

/* These take the netCDF lock. `dataset` has its function and context, and must not move. */
ltve_status lent_begin(ltve_dataset *dataset, ltve_error *error);
void lent_end(ltve_dataset *dataset);

/* NULL if it is not a lent dataset's. */
const ltve_dataset *lent_by_path(const char *path);
const ltve_dataset *lent_by_ncid(int ncid);

#endif
