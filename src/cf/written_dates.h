/* Times that are written as dates, in text or in digits, and not counted from an epoch. The caller
 * holds the netCDF lock, and messages name the cause alone. */
#ifndef LTVE_CF_WRITTEN_DATES_H
#define LTVE_CF_WRITTEN_DATES_H

#include "cf/catalog.h"

/* Whether a numeric variable may hold such dates as 20200131.5: it has CDO's units for them,
 * "day as %Y%m%d.%f", or none. */
bool may_hold_digits(const variable *coordinate);

/* Turns them into seconds since 1970, in place. Without units they must be whole and recent, and
 * may end in an hour, a minute and a second, as 2020013112. */
ltve_status digits_decode(const catalog *file, const variable *coordinate, calendar_kind calendar,
                          double *values, size_t count, ltve_error *error);

/* Fills `times` from the `count` ISO 8601 dates of a text variable of rank 0 or 1. */
ltve_status text_dates_read(const catalog *file, const variable *coordinate, calendar_kind calendar,
                            double *times, size_t count, ltve_error *error);

#endif
