#include "cf/catalog.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cf/packing.h"
#include "cf/units.h"
#include "netcdf/attributes.h"

#define LONGEST_COORDINATE 5000000 /* values; a century of hourly frames has under a million */

static int describe(int ncid, int id, variable *entry, bool *usable)
{
    nc_type type = NC_NAT;
    entry->id = id;
    int code = nc_inq_var(ncid, id, entry->name.text, &type, &entry->rank, NULL, NULL);
    *usable = code == NC_NOERR && type_is_numeric(type) && entry->rank <= MAX_RANK;
    if (!*usable)
        return code;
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
    for (int id = 0; id < total && code == NC_NOERR; id++) {
        bool usable = false;
        code = describe(ncid, id, &file->variables[file->count], &usable);
        file->count += usable;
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

bool lists_coordinate(const catalog *file, const variable *field, const variable *coordinate)
{
    char *names = attribute_text(file->ncid, field->id, "coordinates");
    bool listed = names && is_among(coordinate->name.text, names);
    free(names);
    return listed;
}

static ltve_status read_values(int ncid, int id, double *values, size_t count, ltve_error *error)
{
    packing rules;
    TRY(packing_read(ncid, id, &rules, error));
    /* Tools that shift or extend an axis leave its old valid range behind. */
    rules.lowest = -DBL_MAX;
    rules.highest = DBL_MAX;
    int code = nc_get_vara_double(ncid, id, &(size_t){0}, &count, values);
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

ltve_status coordinate_values(const catalog *file, const variable *coordinate, double **values,
                              size_t *count, ltve_error *error)
{
    const char *name = coordinate->name.text;
    *count = coordinate->rank ? dimension_length(file, coordinate->dimensions[0]) : 1;
    if (*count == 0)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no values", name);
    if (*count > LONGEST_COORDINATE)
        return FAIL(error, LTVE_TOO_LARGE, "%s has %zu values, but the limit for an axis is %d",
                    name, *count, LONGEST_COORDINATE);
    *values = calloc(*count, sizeof **values);
    if (!*values)
        return FAIL_MEMORY(error);
    ltve_status status = read_values(file->ncid, coordinate->id, *values, *count, error);
    if (status != LTVE_OK) {
        free(*values);
        *values = NULL;
        error_prefix(error, "%s", name);
    }
    return status;
}
