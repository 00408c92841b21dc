#include "cf/time_units.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/parse.h"
#include "cf/units.h"
#include "netcdf/attributes.h"

#define GREGORIAN_REFORM (-12219292800.0) /* 1582-10-15 */
#define FURTHEST_TIME 3e12                /* s from 1970: about 100,000 years */
#define SHORTEST_MONTH (28 * SECONDS_PER_DAY)

static const char SINCE[] = " since ";

static bool is_julian(const time_units *units, double time)
{
    return units->julian == JULIAN_ALWAYS ||
           (units->julian == JULIAN_BEFORE_REFORM && time < GREGORIAN_REFORM);
}

/* How much later a Julian date falls than the Gregorian date of the same name. */
static double julian_lag(double time)
{
    civil_date date = calendar_to_date(CALENDAR_STANDARD, time);
    double year = date.year - (date.month <= 2);
    return (floor(year / 100) - floor(year / 400) - 2) * SECONDS_PER_DAY;
}

static ltve_status parse_calendar(const char *name, time_units *parsed, ltve_error *error)
{
    if (!name || !name[0])
        name = "standard";
    if (!calendar_from_name(name, &parsed->calendar))
        return FAIL(error, LTVE_BAD_INPUT,
                    "the calendar '%s' is not one of standard, proleptic_gregorian, julian, "
                    "noleap, all_leap and 360_day",
                    name);
    if (strcasecmp(name, "julian") == 0)
        parsed->julian = JULIAN_ALWAYS;
    else if (strcasecmp(name, "standard") == 0 || strcasecmp(name, "gregorian") == 0)
        parsed->julian = JULIAN_BEFORE_REFORM;
    return LTVE_OK;
}

/* Months and years are taken only where the calendar gives them one length. Elsewhere producers
 * mean calendar months but UDUNITS means 30.44 days, and the file does not say which. */
static ltve_status parse_unit(const char *name, time_units *parsed, ltve_error *error)
{
    static const int year_days[] = {
        [CALENDAR_NOLEAP] = 365, [CALENDAR_ALL_LEAP] = 366, [CALENDAR_360_DAY] = 360};
    bool months = strncasecmp(name, "month", 5) == 0, years = strncasecmp(name, "year", 4) == 0;
    if (months && parsed->calendar == CALENDAR_360_DAY) {
        parsed->unit = 30 * SECONDS_PER_DAY;
    } else if (years && parsed->calendar != CALENDAR_STANDARD) {
        parsed->unit = year_days[parsed->calendar] * SECONDS_PER_DAY;
    } else if (!months && !years && !unit_factor(name, MEASURE_TIME, &parsed->unit)) {
        return FAIL(error, LTVE_BAD_INPUT, "'%s' is not a unit of time", name);
    } else if (months || years || parsed->unit >= SHORTEST_MONTH) {
        return FAIL(error, LTVE_BAD_INPUT,
                    "'%s' have no fixed length; convert them with `cdo settunits,days`", name);
    }
    return LTVE_OK;
}

static ltve_status parse_epoch(const char *text, time_units *parsed, ltve_error *error)
{
    civil_date date;
    if (!parse_date(text, &date) || !calendar_to_time(parsed->calendar, date, &parsed->epoch))
        return FAIL(error, LTVE_BAD_INPUT, "the epoch '%s' is not a date in the %s calendar", text,
                    calendar_name(parsed->calendar));
    if (is_julian(parsed, parsed->epoch)) {
        parsed->epoch += julian_lag(parsed->epoch);
        parsed->epoch_in_year_zero = date.year <= 0;
    }
    return LTVE_OK;
}

ltve_status time_units_parse(const char *units, const char *calendar, time_units *parsed,
                             ltve_error *error)
{
    *parsed = (time_units){0};
    const char *since = strcasestr(units, SINCE);
    if (!since)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its units, '%s', are not of the form 'days since 2014-01-01'%s", units,
                    strchr(units, '%') ? "; convert them with `cdo -r copy`" : "");
    label unit = {""};
    size_t length = (size_t)(since - units);
    while (length > 0 && units[length - 1] == ' ')
        length--;
    memcpy(unit.text, units, length < sizeof unit.text ? length : sizeof unit.text - 1);
    const char *epoch = since + strlen(SINCE);
    TRY(parse_calendar(calendar, parsed, error));
    TRY(parse_unit(unit.text, parsed, error));
    return parse_epoch(epoch + strspn(epoch, " "), parsed, error);
}

static label calendar_of(int ncid, int varid)
{
    label calendar = attribute_label(ncid, varid, "calendar");
    return calendar.text[0] ? calendar : attribute_label(ncid, varid, "calendar_type"); /* GFDL */
}

ltve_status calendar_read(int ncid, int varid, calendar_kind *calendar, ltve_error *error)
{
    time_units parsed = {0};
    TRY(parse_calendar(calendar_of(ncid, varid).text, &parsed, error));
    *calendar = parsed.calendar;
    return LTVE_OK;
}

ltve_status time_units_read(int ncid, int varid, time_units *parsed, ltve_error *error)
{
    char *units = units_of(ncid, varid);
    if (!units)
        return FAIL(error, LTVE_BAD_INPUT, "it has no units, such as 'days since 2014-01-01'");
    ltve_status status = time_units_parse(units, calendar_of(ncid, varid).text, parsed, error);
    free(units);
    nc_type type = NC_NAT;
    parsed->single_precision = nc_inq_vartype(ncid, varid, &type) == NC_NOERR && type == NC_FLOAT;
    return status;
}

/* The roundest number of seconds that could have been stored as `value`. As a float, 01:00 in
 * days since 1950 is off by a minute, and it stays so when the file is rewritten with doubles. */
static double elapsed_seconds(const time_units *units, double value)
{
    static const double round_lengths[] = {3600, 1800, 900, 600, 300, 60, 1};
    double seconds = value * units->unit;
    double noise = 1e-6 * units->unit; /* values printed with six decimals */
    if (value != 0 && fabs(value) < FLT_MAX && (float)value == value &&
        (units->single_precision || value != floor(value)))
        noise = fmax(noise, ldexp(FLT_EPSILON / 2, ilogb(value)) * units->unit);
    for (size_t i = 0; i < COUNT_OF(round_lengths); i++) {
        double rounded = round(seconds / round_lengths[i]) * round_lengths[i];
        if (fabs(rounded - seconds) <= noise)
            return rounded;
    }
    return seconds;
}

ltve_status time_units_decode(const time_units *units, double *values, size_t count,
                              ltve_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        double time = units->epoch + elapsed_seconds(units, values[i]);
        if (!(fabs(time) < FURTHEST_TIME))
            return FAIL(error, LTVE_BAD_INPUT,
                        "%g is not a credible time; it may be an undeclared fill value", values[i]);
        if (units->epoch_in_year_zero && time >= GREGORIAN_REFORM)
            return FAIL(error, LTVE_BAD_INPUT,
                        "its calendar has no year 0, so its dates are uncertain by days; set "
                        "calendar to proleptic_gregorian if that is meant");
        /* A Julian date keeps its name, which is what users will type. */
        values[i] = is_julian(units, time) ? time - julian_lag(time - julian_lag(time)) : time;
    }
    return LTVE_OK;
}
