#include "cf/catalog.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cf/packing.h"
#include "cf/units.h"
#include "netcdf/attributes.h"

#define LONGEST_COORDINATE 5000000 /* values; a century of hourly frames has under a million */

static int describe(int ncid, int id, bool text, variable *entry, bool *usable)
{
    nc_type type = NC_NAT;
    entry->id = id;
    int code = nc_inq_var(ncid, id, entry->name.text, &type, &entry->rank, NULL, NULL);
    *usable =
        code == NC_NOERR && entry->rank <= MAX_RANK &&
        (text ? type == NC_STRING || (type == NC_CHAR && entry->rank) : type_is_numeric(type));
    if (!*usable)
        return code;
    entry->rank -= type == NC_CHAR;
    entry->standard_name = attribute_label(ncid, id, "standard_name");
    entry->axis = attribute_label(ncid, id, "axis");
    entry->positive = attribute_label(ncid, id, "positive");
    char *units = units_of(ncid, id);
    (void)snprintf(entry->units.text, sizeof entry->units.text, "%s", units ? units : "");
    free(units);
    return nc_inq_vardimid(ncid, id, entry->dimensions);
}

ltve_status catalog_read(int ncid, catalog *file, ltve_error *error)
{
    int total = 0;
    int code = nc_inq_nvars(ncid, &total);
    *file = (catalog){.ncid = ncid, .variables = calloc((size_t)total + 1, sizeof(variable))};
    if (!file->variables)
        return FAIL_MEMORY(error);
    for (int pass = 0; pass < 2; pass++)
        for (int id = 0; id < total && code == NC_NOERR; id++) {
            bool text = pass == 1, usable = false;
            code =
                describe(ncid, id, text, &file->variables[file->count + file->text_count], &usable);
            *(text ? &file->text_count : &file->count) += usable;
        }
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "its header is damaged: %s", nc_strerror(code));
    return LTVE_OK;
}

const variable *catalog_find(const catalog *file, const char *name)
{
    const variable *found = NULL;
    for (size_t i = 0; i < file->count; i++) {
        if (strcmp(file->variables[i].name.text, name) == 0)
            return &file->variables[i];
        if (!found && strcasecmp(file->variables[i].name.text, name) == 0)
            found = &file->variables[i];
    }
    return found;
}

const variable *dimension_coordinate(const catalog *file, int dimension)
{
    const variable *found = catalog_find(file, dimension_name(file, dimension).text);
    return found && found->rank == 1 && found->dimensions[0] == dimension ? found : NULL;
}

netcdf_name dimension_name(const catalog *file, int dimension)
{
    netcdf_name name = {"?"};
    nc_inq_dimname(file->ncid, dimension, name.text);
    return name;
}

size_t dimension_length(const catalog *file, int dimension)
{
    size_t length = 0;
    return nc_inq_dimlen(file->ncid, dimension, &length) == NC_NOERR ? length : 0;
}

int dimension_position(const variable *field, int dimension)
{
    for (int i = 0; i < field->rank; i++)
        if (field->dimensions[i] == dimension)
            return i;
    return -1;
}

int running_dimension(const catalog *file, const variable *entry)
{
    int running = entry->rank ? entry->dimensions[entry->rank - 1] : -1, long_ones = 0;
    for (int i = 0; i < entry->rank; i++)
        if (dimension_length(file, entry->dimensions[i]) != 1) {
            running = entry->dimensions[i];
            long_ones++;
        }
    return long_ones > 1 ? SEVERAL_DIMENSIONS : running;
}

bool lists_coordinate(const catalog *file, const variable *field, const variable *coordinate)
{
    char *names = attribute_text(file->ncid, field->id, "coordinates");
    bool listed = names && is_among(coordinate->name.text, names);
    free(names);
    return listed;
}

static ltve_status read_values(int ncid, const variable *coordinate, int dimension, double *values,
                               size_t count, ltve_error *error)
{
    packing rules;
    TRY(packing_read(ncid, coordinate->id, &rules, error));
    /* Tools that shift or extend an axis leave its old valid range behind. */
    rules = packing_without_range(rules);
    size_t start[MAX_RANK] = {0}, counts[MAX_RANK] = {0};
    for (int i = 0; i < coordinate->rank; i++)
        counts[i] = i == dimension_position(coordinate, dimension) ? count : 1;
    int code = nc_get_vara_double(ncid, coordinate->id, start, counts, values);
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "cannot read it: %s", nc_strerror(code));
    packing_decode(&rules, values, count);
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return FAIL(error, LTVE_BAD_INPUT,
                        "value %zu of %zu is missing, which a coordinate's may not be", i + 1,
                        count);
    return LTVE_OK;
}

ltve_status coordinate_length(const catalog *file, const variable *coordinate, int dimension,
                              size_t *count, ltve_error *error)
{
    const char *name = coordinate->name.text;
    *count = dimension >= 0 ? dimension_length(file, dimension) : 1;
    if (*count == 0)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no values", name);
    if (*count > LONGEST_COORDINATE)
        return FAIL(error, LTVE_TOO_LARGE, "%s has %zu values, but the limit for an axis is %d",
                    name, *count, LONGEST_COORDINATE);
    return LTVE_OK;
}

ltve_status coordinate_line(const catalog *file, const variable *coordinate, int dimension,
                            double **values, size_t *count, ltve_error *error)
{
    TRY(coordinate_length(file, coordinate, dimension, count, error));
    *values = calloc(*count, sizeof **values);
    if (!*values)
        return FAIL_MEMORY(error);
    ltve_status status = read_values(file->ncid, coordinate, dimension, *values, *count, error);
    if (status != LTVE_OK) {
        free(*values);
        *values = NULL;
        error_prefix(error, "%s", coordinate->name.text);
    }
    return status;
}

ltve_status coordinate_values(const catalog *file, const variable *coordinate, double **values,
                              size_t *count, ltve_error *error)
{
    return coordinate_line(file, coordinate, running_dimension(file, coordinate), values, count,
                           error);
}
