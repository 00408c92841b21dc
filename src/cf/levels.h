/* Choosing one depth level of a field. */
#ifndef LTVE_CF_LEVELS_H
#define LTVE_CF_LEVELS_H

#include "base/parse.h"
#include "cf/catalog.h"

typedef struct {
    int position; /* among the field's dimensions; -1 if none of them is vertical */
    size_t index, count;
    optional_number depth; /* m below the surface; not given if the file does not say */
    bool unit_assumed;     /* to be the metre */
} level;

/* The level at `wanted`, or else the one nearest the surface. A field with no levels, or none that
 * are shown to be depths, gives a count of 0, whatever is wanted. */
ltve_status level_choose(const catalog *file, const variable *field, optional_number wanted,
                         level *chosen, ltve_error *error);

/* The same from the values of one of the field's coordinates, which become depths in `depths`. */
ltve_status level_among(const catalog *file, const variable *field, const variable *coordinate,
                        double *depths, size_t count, optional_number wanted, level *chosen,
                        ltve_error *error);

bool depths_agree(optional_number a, optional_number b);

/* "15 m", "10 m above the surface", or "" if it is not given. */
label label_depth(optional_number depth);

#endif
