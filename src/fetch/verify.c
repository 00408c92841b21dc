#include "fetch/verify.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

#include "netcdf/access.h"

/* The path is that of a hidden file, which would mean nothing to the user. */
static ltve_status fail_not_netcdf(const char *path, ltve_error *error)
{
    ltve_error cause = *error;
    const char *named = strstr(cause.message, path);
    const char *reason = named ? named + strlen(path) : cause.message;
    return FAIL(error, cause.status, "it does not open as NetCDF (%s)",
                reason + strspn(reason, ": "));
}

/* `area` matters only with a grid. */
static ltve_status verify_contents(const char *path, const product_grid *grid, box area,
                                   ltve_error *error)
{
    int ncid = 0;
    if (netcdf_open(path, &ncid, error) != LTVE_OK)
        return fail_not_netcdf(path, error);
    netcdf_lock();
    ltve_status status = grid ? subset_verify(ncid, grid, area, error) : LTVE_OK;
    netcdf_unlock();
    netcdf_close(ncid);
    return status;
}

ltve_status verify_file(const fetch_plan *plan, const planned_file *file, const char *path,
                        ltve_error *error)
{
    if (plan->subset.piece_count > 0)
        return verify_contents(path, plan->subset.grid, subset_box(&plan->subset), error);
    struct stat found;
    if (stat(path, &found) != 0)
        return FAIL(error, LTVE_IO, "cannot read %s: %s", path, strerror(errno));
    if (file->bytes > 0 && found.st_size != file->bytes)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its size is %" PRId64 " bytes, but the catalogue says %" PRId64,
                    (int64_t)found.st_size, file->bytes);
    if (file->sum.algorithm[0])
        TRY(checksum_verify(&file->sum, path, error));
    return verify_contents(path, NULL, (box){0}, error);
}

ltve_status verify_piece(const grid_subset *subset, size_t piece, const char *path,
                         ltve_error *error)
{
    return verify_contents(path, subset->grid,
                           subset_piece_box(subset->grid, subset->pieces[piece]), error);
}
