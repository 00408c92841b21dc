/* What the values of a flag variable mean. The caller holds the netCDF lock. */
#ifndef LTVE_CF_FLAGS_H
#define LTVE_CF_FLAGS_H

/* The entry of `flag_values` that `flag_meanings` calls `meaning`, or NaN. */
double flag_value(int ncid, int varid, const char *meaning);

#endif
