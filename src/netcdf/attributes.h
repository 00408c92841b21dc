/* Reading attributes whatever their type and letter case. The caller holds the netCDF lock. */
#ifndef LTVE_NETCDF_ATTRIBUTES_H
#define LTVE_NETCDF_ATTRIBUTES_H

#include <stdbool.h>
#include <stddef.h>

/* A char or string attribute, trimmed and newly allocated; NULL if there is none. */
char *attribute_text(int ncid, int varid, const char *name);

/* The first value of a numeric attribute; false, with `value` untouched, if there is none. */
bool attribute_number(int ncid, int varid, const char *name, double *value);

/* All values of a numeric attribute, newly allocated; NULL and a count of 0 if there is none. */
double *attribute_numbers(int ncid, int varid, const char *name, size_t *count);

#endif
