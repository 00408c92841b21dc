/* What the values of flags and masks mean. The caller holds the netCDF lock. */
#ifndef LTVE_CF_FLAGS_H
#define LTVE_CF_FLAGS_H

#include <stdint.h>

#include "cf/catalog.h"

#define MOST_FLAG_VALUES 8

/* The values of a variable that have some meaning, such as "land" or "failed". */
typedef struct {
    double values[MOST_FLAG_VALUES];
    size_t count;
    uint32_t bits; /* and those with any of these bits */
    int side;      /* and if 1, those over a half; if -1, those under it and the missing ones */
} flag_rule;

bool flag_rule_holds(const flag_rule *rule, double value);

/* The entry of `flag_values` that `flag_meanings` calls `meaning`, or NaN. */
double flag_value(int ncid, int varid, const char *meaning);

/* Whether a variable is a mask of land and water, and if so which values are land. What its
 * `flag_meanings` or `option_0` say comes before its standard name. */
bool mask_read(const catalog *file, const variable *entry, flag_rule *land);

/* For a mask in which `value` is land. */
flag_rule mask_with_land_at(double value);

/* Whether a name is like those of quality flags. */
bool names_quality_flag(const char *name);

/* Whether a variable is a quality flag in QARTOD's, Copernicus's or OceanSITES's words, and if so
 * which values fail. With `strict`, suspect ones do too. */
bool quality_flag_read(const catalog *file, const variable *entry, bool strict, flag_rule *failing);

#endif
