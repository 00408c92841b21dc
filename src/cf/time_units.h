/* CF time coordinates: "<unit> since <date>" in a calendar. Messages name the cause alone. */
#ifndef LTVE_CF_TIME_UNITS_H
#define LTVE_CF_TIME_UNITS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/calendar.h"
#include "base/error.h"

/* When the file counts days in the Julian calendar, as CF's `standard` does before 1582. */
typedef enum { JULIAN_NEVER, JULIAN_BEFORE_REFORM, JULIAN_ALWAYS } julian_use;

typedef struct {
    calendar_kind calendar;
    double epoch; /* s since 1970 */
    double unit;  /* s */
    julian_use julian;
    bool epoch_in_year_zero; /* which a Julian calendar does not have */
    bool single_precision;   /* values are stored as floats */
} time_units;

/* `calendar` is NULL if the file names none. */
ltve_status time_units_parse(const char *units, const char *calendar, time_units *parsed,
                             ltve_error *error);

/* Reads a variable's units and calendar. The caller holds the netCDF lock. */
ltve_status time_units_read(int ncid, int varid, time_units *parsed, ltve_error *error);

/* The calendar alone, for times that have no such units. */
ltve_status calendar_read(int ncid, int varid, calendar_kind *calendar, ltve_error *error);

/* Turns values into seconds since 1970, in place, without their rounding noise. NaN stays NaN. */
ltve_status time_units_decode(const time_units *units, double *values, size_t count,
                              ltve_error *error);

#endif
