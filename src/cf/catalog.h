/* The variables of an open file. The caller holds the netCDF lock throughout, and messages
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
    size_t count;        /* of numeric ones, which come first */
    size_t text_count;   /* of those that hold text; their rank leaves out a text's own length */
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

/* The one dimension of a variable that is longer than 1, or else its last; -1 if it has none, and
 * SEVERAL_DIMENSIONS if more are longer. */
#define SEVERAL_DIMENSIONS (-2)
int running_dimension(const catalog *file, const variable *entry);

/* Whether `field` names `coordinate` in its `coordinates` attribute. */
bool lists_coordinate(const catalog *file, const variable *field, const variable *coordinate);

/* A variable's values along one of its dimensions, at the start of the others; or its first value
 * if `dimension` is -1. They are unpacked and newly allocated, and none may be missing. */
ltve_status coordinate_line(const catalog *file, const variable *coordinate, int dimension,
                            double **values, size_t *count, ltve_error *error);

/* The same along its running dimension. */
ltve_status coordinate_values(const catalog *file, const variable *coordinate, double **values,
                              size_t *count, ltve_error *error);

/* The length of a dimension, or 1 for -1, if `coordinate` can be read along it. */
ltve_status coordinate_length(const catalog *file, const variable *coordinate, int dimension,
                              size_t *count, ltve_error *error);

#endif
