/* From stored values to the values they stand for (CF 2.5.1 and 8.1); netCDF-C does none of it. */
#ifndef LTVE_CF_PACKING_H
#define LTVE_CF_PACKING_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

#define PACKING_MAX_MARKERS 8

typedef struct {
    double markers[PACKING_MAX_MARKERS]; /* stored values that mean "missing" */
    size_t marker_count;
    double wrap;            /* under _Unsigned, what a negative stored value lacks; else 0 */
    double lowest, highest; /* the valid range of stored values */
    double scale, offset;
    bool whole; /* the stored values are integers */
} packing;

/* How far rounding to a stored integer may have moved a value. */
static inline double packing_error(const packing *rules)
{
    return rules->whole ? 0.500001 * fabs(rules->scale) : 0;
}

static inline packing packing_without_range(packing rules)
{
    rules.lowest = -DBL_MAX;
    rules.highest = DBL_MAX;
    return rules;
}

/* Reads a numeric variable's attributes. The caller holds the netCDF lock. The message names the
 * attribute, but neither the file nor the variable. */
ltve_status packing_read(int ncid, int varid, packing *rules, ltve_error *error);

/* Decodes, in place, values from nc_get_vara_double. Missing and infinite ones become NaN. */
void packing_decode(const packing *rules, double *values, size_t count);

#endif
