/* The numeric variables of an open file. The caller holds the netCDF lock throughout, and messages
 * name the variable but not the file. */
#ifndef LTVE_CF_CATALOG_H
#define LTVE_CF_CATALOG_H

#include <netcdf.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "base/text.h"
#include "cf/roles.h"

#define MAX_RANK 8

typedef struct {
    char text[NC_MAX_NAME + 1];
} netcdf_name;

typedef struct {
    int id, rank;
    int dimensions[MAX_RANK];
    netcdf_name name;
    label standard_name, units, axis, positive; /* "" if absent */
} variable;

static inline wording words_of(const variable *entry)
{
    return (wording){entry->name.text, entry->standard_name.text, entry->units.text,
                     entry->axis.text, entry->positive.text};
}

static inline unsigned variable_evidence(const variable *entry, role wanted)
{
    return role_evidence(words_of(entry), wanted);
}

typedef struct {
    int ncid;
    variable *variables; /* release with free() */
    size_t count;
} catalog;

ltve_status catalog_read(int ncid, catalog *file, ltve_error *error);

/* The exact spelling wins over one that differs in case. NULL if there is none. */
const variable *catalog_find(const catalog *file, const char *name);

/* The vector that is named like a dimension and lies along it, or NULL. */
const variable *dimension_coordinate(const catalog *file, int dimension);

netcdf_name dimension_name(const catalog *file, int dimension);
size_t dimension_length(const catalog *file, int dimension);

/* The place of a dimension among a variable's, or -1. */
int dimension_position(const variable *field, int dimension);

/* Whether `field` names `coordinate` in its `coordinates` attribute. */
bool lists_coordinate(const catalog *file, const variable *field, const variable *coordinate);

/* All values of a variable of rank 0 or 1, unpacked and newly allocated. None may be missing. */
ltve_status coordinate_values(const catalog *file, const variable *coordinate, double **values,
                              size_t *count, ltve_error *error);

#endif
