/* Dates. A time is a double: seconds since 1970-01-01 00:00 UTC, counted in a given calendar. */
#ifndef LTVE_BASE_CALENDAR_H
#define LTVE_BASE_CALENDAR_H

#include <stdbool.h>

#include "base/text.h"

#define SECONDS_PER_DAY 86400.0

typedef enum {
    CALENDAR_STANDARD, /* proleptic Gregorian */
    CALENDAR_NOLEAP,
    CALENDAR_ALL_LEAP,
    CALENDAR_360_DAY,
    CALENDAR_NONE /* analytic flows: times are plain numbers */
} calendar_kind;

typedef struct {
    int year, month, day;
    double seconds; /* after midnight UTC; a zone offset may take it outside the day */
} civil_date;

/* The unit of time in fields: a day, or an analytic flow's own. */
static inline double field_time_unit(calendar_kind calendar)
{
    return calendar == CALENDAR_NONE ? 1 : SECONDS_PER_DAY;
}

/* The CF name, as written to outputs. */
const char *calendar_name(calendar_kind calendar);

/* Accepts CF's names and aliases in any case. `julian` is read as ordinary dates: OSCAR v2 says
 * it but means them, and the two have the same leap years from 1901 to 2099. */
bool calendar_from_name(const char *name, calendar_kind *calendar);

/* False if the calendar has no such day. */
bool calendar_to_time(calendar_kind calendar, civil_date date, double *time);
civil_date calendar_to_date(calendar_kind calendar, double time);

/* "2014-01-01", "2014-01-01T06:00:00Z", or the number under CALENDAR_NONE. */
label label_time(calendar_kind calendar, double time);

#endif
