/* Units of measure: common spellings at once, and the rest through UDUNITS. Thread-safe. */
#ifndef LTVE_CF_UNITS_H
#define LTVE_CF_UNITS_H

#include <stdbool.h>

typedef enum { MEASURE_LENGTH, MEASURE_TIME, MEASURE_SPEED } measure;

/* Metres, seconds or m/s in one `unit`. False if it is not a unit of that measure. */
bool unit_factor(const char *unit, measure kind, double *factor);

/* Whether the unit is "" or "1". */
bool is_pure_number(const char *unit);

/* A variable's `units` or `unit`, in any case and newly allocated; NULL if it is absent or blank.
 * The caller holds the netCDF lock. */
char *units_of(int ncid, int varid);

#endif
