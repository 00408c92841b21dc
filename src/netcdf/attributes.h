/* Reading attributes whatever their type and letter case. The caller holds the netCDF lock. */
#ifndef LTVE_NETCDF_ATTRIBUTES_H
#define LTVE_NETCDF_ATTRIBUTES_H

#include <netcdf.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/text.h"
#include "netcdf/values.h"

/* A char or string attribute, trimmed and newly allocated; NULL if there is none. */
char *attribute_text(int ncid, int varid, const char *name);

/* The same by value, for keywords: cut to fit, and "" if there is none. */
label attribute_label(int ncid, int varid, const char *name);

/* NC_NAT if there is no such attribute. */
nc_type attribute_type(int ncid, int varid, const char *name);

/* The first value of a numeric attribute; false, with `value` untouched, if there is none. */
bool attribute_number(int ncid, int varid, const char *name, double *value);

/* All values of a numeric attribute, newly allocated; NULL and a count of 0 if there is none. */
double *attribute_numbers(int ncid, int varid, const char *name, size_t *count);

bool type_is_numeric(nc_type type);

#endif
