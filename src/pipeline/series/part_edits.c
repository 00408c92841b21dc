#include "pipeline/series/part_edits.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "netcdf/attributes.h"
#include "store/seal.h"

static ltve_status fail_edited(const part_file *file, const char *symptom, ltve_error *error)
{
    return CONFLICT(file->conflict, CONFLICT_EDITED, error,
                    "%s was cut or edited after ltve wrote it (%s)", file->path, symptom);
}

static bool is_unsealed(const part_file *file)
{
    return !metadata_find(&file->stored, SEAL_ATTRIBUTE) &&
           strcmp(metadata_text(&file->stored, "source"), "ltve 1.0.0") == 0;
}

bool part_is_of_release_1(const part_file *file)
{
    return is_unsealed(file) || metadata_find(&file->stored, NUMERICS_ATTRIBUTE);
}

static ltve_status require_seal(const part_file *file, seal_part part, ltve_error *error)
{
    bool intact = false;
    int code = seal_check(file->ncid, part, &intact);
    if (code == NC_ENOMEM)
        return FAIL_MEMORY(error);
    if (intact)
        return LTVE_OK;
    return fail_edited(file,
                       code != NC_NOERR      ? nc_strerror(code)
                       : part == SEAL_HEADER ? "its dimensions, variables or attributes differ"
                                             : "its coordinates, times or values differ",
                       error);
}

ltve_status part_require_intact_header(const part_file *file, ltve_error *error)
{
    if (!is_unsealed(file))
        return require_seal(file, SEAL_HEADER, error);
    /* NCO and CDO put their line first. */
    const char *history = metadata_text(&file->stored, "history");
    const char *program = history + strcspn(history, " ");
    return strncmp(program, " ltve ", strlen(" ltve ")) == 0
               ? LTVE_OK
               : fail_edited(file, "its history names another tool", error);
}

ltve_status part_require_intact_values(const part_file *file, ltve_error *error)
{
    return is_unsealed(file) ? LTVE_OK : require_seal(file, SEAL_VALUES, error);
}

/* Whether one column of a variable holds origin + (first + i) * spacing, and no more. */
static bool is_even(int ncid, const char *name, size_t column, output_axis expected)
{
    int varid = 0, rank = 0, dims[NC_MAX_VAR_DIMS];
    size_t length = 0;
    if (nc_inq_varid(ncid, name, &varid) != NC_NOERR ||
        nc_inq_var(ncid, varid, NULL, NULL, &rank, dims, NULL) != NC_NOERR || rank < 1 ||
        rank > 2 || nc_inq_dimlen(ncid, dims[0], &length) != NC_NOERR || length != expected.count)
        return false;
    for (size_t i = 0; i < length; i++) {
        double value = 0;
        double wanted = expected.origin + (double)(expected.first_index + i) * expected.spacing;
        if (nc_get_var1_double(ncid, varid, (const size_t[]){i, column}, &value) != NC_NOERR ||
            !(fabs(value - wanted) <= 1e-12 * (fabs(wanted) + fabs(expected.origin) + 1)))
            return false;
    }
    return true;
}

static bool has_times(const series_plan *series, const part_file *file)
{
    const time_window *window = &series->work->window;
    calendar_kind calendar = series->work->system.calendar, found = CALENDAR_NONE;
    double unit = field_time_unit(calendar);
    output_axis starts = {file->first_window, file->windows, window->start / unit,
                          series->times.every / unit, NULL};
    output_axis earlier = starts, later = starts;
    earlier.origin = window_earlier(*window) / unit;
    later.origin = window_later(*window) / unit;
    int time = 0;
    if (!is_even(file->ncid, "time", 0, starts) || !is_even(file->ncid, "time_bnds", 0, earlier) ||
        !is_even(file->ncid, "time_bnds", 1, later))
        return false;
    nc_inq_varid(file->ncid, "time", &time);
    calendar_from_name(attribute_label(file->ncid, time, "calendar").text, &found);
    return found == calendar &&
           strcmp(attribute_label(file->ncid, time, "units").text,
                  calendar == CALENDAR_NONE ? "1" : "days since 1970-01-01 00:00:00") == 0;
}

/* Whether it is on (time, y, x), with the type and as many attributes as release 1 gave it. */
static bool is_plane(int ncid, const char *name, nc_type type, const char *units)
{
    enum { ATTRIBUTES = 4 };
    int varid = 0, rank = 0, dims[NC_MAX_VAR_DIMS], attributes = 0;
    nc_type found = NC_NAT;
    return nc_inq_varid(ncid, name, &varid) == NC_NOERR &&
           nc_inq_var(ncid, varid, NULL, &found, &rank, dims, &attributes) == NC_NOERR &&
           found == type && rank == 3 && dims[0] == 0 && dims[1] == 1 && dims[2] == 2 &&
           attributes == ATTRIBUTES && !strcmp(attribute_label(ncid, varid, "units").text, units);
}

static bool has_variables(const series_plan *series, int ncid)
{
    enum { BESIDE_FIELDS = 5 }; /* x, y, time, its bounds and status */
    const field_plan *plan = series->layout->plan;
    const char *units = series->work->system.calendar == CALENDAR_NONE ? "1" : "day-1";
    int count = 0;
    bool whole = nc_inq_nvars(ncid, &count) == NC_NOERR &&
                 (size_t)count == plan->count + BESIDE_FIELDS &&
                 is_plane(ncid, "status", NC_BYTE, "");
    for (size_t i = 0; whole && i < plan->count; i++)
        whole = is_plane(ncid, plan->fields[i]->name, NC_FLOAT, units);
    return whole;
}

ltve_status part_require_expected_form(const series_plan *series, const part_file *file,
                                       ltve_error *error)
{
    if (!is_unsealed(file))
        return LTVE_OK;
    const seed_mesh *mesh = &series->layout->mesh;
    space_kind space = series->work->system.space;
    bool is_band = metadata_find(&file->stored, "first_row");
    output_axis x = {0, mesh->columns, mesh->west, mesh->dx, NULL};
    output_axis y = {file->rows.first, is_band ? file->rows.count : mesh->rows, mesh->south,
                     mesh->dy, NULL};
    if (!is_even(file->ncid, position_name(space, 0), 0, x) ||
        !is_even(file->ncid, position_name(space, 1), 0, y) ||
        file->rows.first + file->rows.count > mesh->rows)
        return fail_edited(file, "its coordinates differ", error);
    if (!file->windows || !has_times(series, file))
        return fail_edited(file, "its times differ", error);
    return has_variables(series, file->ncid) ? LTVE_OK
                                             : fail_edited(file, "its variables differ", error);
}
