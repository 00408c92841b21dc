#include "netcdf/lent.h"

#include <netcdf.h>
#include <stdio.h>
#include <string.h>

#include "netcdf/access.h"

static ltve_dataset *datasets; /* the netCDF lock guards the list */

static const ltve_dataset *find(const char *path, int ncid)
{
    netcdf_lock();
    const ltve_dataset *found = datasets;
    while (found && (path ? strcmp(found->path.text, path) != 0 : found->ncid != ncid))
        found = found->next;
    netcdf_unlock();
    return found;
}

const ltve_dataset *lent_by_path(const char *path)
{
    return find(path, 0);
}

const ltve_dataset *lent_by_ncid(int ncid)
{
    return find(NULL, ncid);
}

ltve_status lent_begin(ltve_dataset *dataset, ltve_error *error)
{
    netcdf_lock();
    size_t number = 0;
    do
        snprintf(dataset->path.text, sizeof dataset->path.text, "<dataset %zu>", ++number);
    while (lent_by_path(dataset->path.text));
    int code = nc_create(dataset->path.text, NC_INMEMORY | NC_64BIT_DATA, &dataset->ncid);
    if (code == NC_NOERR) {
        dataset->next = datasets;
        datasets = dataset;
    }
    netcdf_unlock();
    return code ? FAIL(error, LTVE_IO, "cannot describe a dataset: %s", nc_strerror(code))
                : LTVE_OK;
}

void lent_end(ltve_dataset *dataset)
{
    netcdf_lock();
    ltve_dataset **link = &datasets;
    while (*link != dataset)
        link = &(*link)->next;
    *link = dataset->next;
    nc_abort(dataset->ncid);
    netcdf_unlock();
}
