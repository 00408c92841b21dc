#include "fetch/verify.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cf/time_axis.h"
#include "netcdf/access.h"

#define AXIS_TOLERANCE 1e-4 /* degrees; allows for single precision */
#define CELL_TOLERANCE 0.01 /* and for nodes that a product has rounded */

/* The path is that of a hidden file, which would mean nothing to the user. */
static ltve_status fail_not_netcdf(const char *path, ltve_error *error)
{
    ltve_error cause = *error;
    const char *named = strstr(cause.message, path);
    const char *reason = named ? named + strlen(path) : cause.message;
    return FAIL(error, cause.status, "it does not open as NetCDF (%s)",
                reason + strspn(reason, ": "));
}

/* The axis may rise or fall. */
static ltve_status check_axis(const catalog *file, const char *name, size_t wanted, double low,
                              double high, ltve_error *error)
{
    const variable *axis = catalog_find(file, name);
    if (!axis || axis->rank != 1)
        return FAIL(error, LTVE_BAD_INPUT, "it has no axis '%s'", name);
    double *nodes = NULL;
    size_t count = 0;
    TRY(coordinate_values(file, axis, &nodes, &count, error));
    double first = nodes[0], last = nodes[count - 1];
    free(nodes);
    double tolerance =
        AXIS_TOLERANCE * fmax(1, fabs(low) / 360) + CELL_TOLERANCE * (high - low) / (double)wanted;
    if (count == wanted && fabs(fmin(first, last) - low) < tolerance &&
        fabs(fmax(first, last) - high) < tolerance)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "its '%s' has %zu nodes from %g to %g, but %zu from %g to %g were asked for", name,
                count, first, last, wanted, low, high);
}

static ltve_status check_nodes(const catalog *file, const product *wanted,
                               const grid_subset *subset, ltve_error *error)
{
    const product_grid *grid = subset->grid;
    box area = subset_box(subset);
    TRY(check_axis(file, grid->longitude.name.text, subset_columns(subset), area.west, area.east,
                   error));
    TRY(check_axis(file, grid->latitude.name.text, subset_rows(subset), area.south, area.north,
                   error));
    if (!wanted->level_name.text[0])
        return LTVE_OK;
    return check_axis(file, wanted->level_name.text, 1, wanted->level, wanted->level, error);
}

/* A catalogue of whole files gives only the day, and ERDDAP only the second. */
static ltve_status check_time(const catalog *file, const product *wanted, double asked,
                              ltve_error *error)
{
    time_axis axis;
    TRY(time_axis_find(file, catalog_find(file, wanted->variables.items[0]), &axis, error));
    if (!axis.coordinate)
        return FAIL(error, LTVE_BAD_INPUT, "it has no time");
    coordinates system = {SPACE_SPHERE, CALENDAR_STANDARD};
    double *times = NULL;
    size_t count = 0;
    TRY(time_axis_read(file, &axis, &system, &times, &count, error));
    double time = times[0], after = wanted->source->has_whole_files ? SECONDS_PER_DAY : 1.5;
    free(times);
    if (count > 1)
        return FAIL(error, LTVE_BAD_INPUT, "it has %zu frames, but one was asked for", count);
    if (time > asked - 1 && time < asked + after)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT, "it is of %s, but %s was asked for",
                label_time(system.calendar, time).text, label_time(CALENDAR_STANDARD, asked).text);
}

static ltve_status check_frame(const catalog *file, const product *wanted,
                               const grid_subset *subset, double time, ltve_error *error)
{
    for (size_t i = 0; i < wanted->variables.count; i++)
        if (!catalog_find(file, wanted->variables.items[i]))
            return FAIL(error, LTVE_BAD_INPUT, "it lacks the variable %s",
                        wanted->variables.items[i]);
    if (subset->piece_count > 0)
        TRY(check_nodes(file, wanted, subset, error));
    return check_time(file, wanted, time, error);
}

/* A product without a source asks only for NetCDF. */
static ltve_status check_contents(const char *path, const product *wanted, grid_subset subset,
                                  double time, ltve_error *error)
{
    int ncid = 0;
    if (netcdf_open(path, &ncid, error) != LTVE_OK)
        return fail_not_netcdf(path, error);
    catalog file = {0};
    netcdf_lock();
    ltve_status status = wanted->source ? catalog_read(ncid, &file, error) : LTVE_OK;
    if (wanted->source && status == LTVE_OK)
        status = check_frame(&file, wanted, &subset, time, error);
    netcdf_unlock();
    free(file.variables);
    netcdf_close(ncid);
    return status;
}

ltve_status verify_file(const fetch_plan *plan, const planned_file *file, const char *path,
                        ltve_error *error)
{
    struct stat found;
    if (stat(path, &found) != 0)
        return FAIL(error, LTVE_IO, "cannot read %s: %s", path, strerror(errno));
    if (file->bytes > 0 && found.st_size != file->bytes)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its size is %" PRId64 " bytes, but the catalogue says %" PRId64,
                    (int64_t)found.st_size, file->bytes);
    if (file->sum.algorithm[0])
        TRY(checksum_verify(&file->sum, path, error));
    return check_contents(path, &plan->wanted, plan->subset, file->time, error);
}

ltve_status verify_piece(const fetch_plan *plan, const planned_file *file, size_t piece,
                         const char *path, ltve_error *error)
{
    return check_contents(path, &plan->wanted, subset_piece(&plan->subset, piece), file->time,
                          error);
}

ltve_status verify_time(const product *wanted, double time, const char *path, ltve_error *error)
{
    return check_contents(path, wanted, (grid_subset){0}, time, error);
}
