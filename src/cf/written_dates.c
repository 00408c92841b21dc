#include "cf/written_dates.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/parse.h"
#include "base/sizes.h"
#include "cf/units.h"
#include "netcdf/values.h"

#define CDO_UNITS "day as %Y%m%d.%f"
#define FLOAT_WHOLE_LIMIT 0x1p24
#define LAST_DAY 99991231.0
#define FIRST_RECENT_DAY 18000101.0 /* a count of seconds could pass for any other date */
#define LAST_RECENT_DAY 23001231.0

bool may_hold_digits(const variable *coordinate)
{
    const char *units = coordinate->units.text;
    return is_pure_number(units) || strcasecmp(units, CDO_UNITS) == 0 ||
           is_among(units, "yyyymmdd yyyymmddhh yyyymmddhhmm yyyymmddhhmmss");
}

static bool day_to_time(double day, double seconds, calendar_kind calendar, double *time)
{
    if (!(day >= 0 && day <= LAST_DAY))
        return false;
    int digits = (int)day;
    civil_date date = {digits / 10000, digits / 100 % 100, digits % 100, seconds};
    return calendar_to_time(calendar, date, time);
}

static bool whole_digits_to_time(double value, calendar_kind calendar, double *time)
{
    double seconds = 0, largest = 0;
    if (value != floor(value) || !(value < 1e14))
        return false;
    /* Each pair of digits that is taken off the end shows those before to be of a smaller unit. */
    while (value > LAST_DAY) {
        double pair = fmod(value, 100);
        if (pair >= 60)
            return false;
        largest = pair;
        seconds = seconds / 60 + 3600 * pair;
        value = floor(value / 100);
    }
    return largest < 24 && value >= FIRST_RECENT_DAY && value <= LAST_RECENT_DAY &&
           day_to_time(value, round(seconds), calendar, time);
}

ltve_status digits_decode(const catalog *file, const variable *coordinate, calendar_kind calendar,
                          double *values, size_t count, ltve_error *error)
{
    nc_type type = NC_NAT;
    nc_inq_vartype(file->ncid, coordinate->id, &type);
    if (type == NC_FLOAT && values[0] > FLOAT_WHOLE_LIMIT && values[0] <= LAST_RECENT_DAY)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it has no units such as 'days since 2014-01-01', and a float is too short for "
                    "the digits of dates such as %.8g",
                    values[0]);
    bool from_cdo = strcasecmp(coordinate->units.text, CDO_UNITS) == 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i], day = floor(value);
        if (from_cdo
                ? day_to_time(day, round((value - day) * SECONDS_PER_DAY), calendar, &values[i])
                : whole_digits_to_time(value, calendar, &values[i]))
            continue;
        if (is_pure_number(coordinate->units.text))
            return FAIL(error, LTVE_BAD_INPUT,
                        "it has no units, such as 'days since 2014-01-01', and %.15g is not a date "
                        "such as 20140101",
                        value);
        return FAIL(error, LTVE_BAD_INPUT,
                    "%.15g is not a date in its units, '%s'; if it counts from a date, it needs "
                    "units such as 'days since 2014-01-01', as `cdo -r copy` writes",
                    value, coordinate->units.text);
    }
    return LTVE_OK;
}

static int read_text(const catalog *file, const variable *coordinate, size_t index, label *text)
{
    nc_type type = NC_NAT;
    nc_inq_vartype(file->ncid, coordinate->id, &type);
    size_t start[2] = {0}, count[2] = {1, 1};
    start[0] = coordinate->rank ? index : 0;
    if (type == NC_CHAR) {
        size_t length = dimension_length(file, coordinate->dimensions[coordinate->rank]);
        count[coordinate->rank] = smaller_size(length, sizeof text->text - 1);
        return nc_get_vara_text(file->ncid, coordinate->id, start, count, text->text);
    }
    char *held = NULL;
    int code = nc_get_vara_string(file->ncid, coordinate->id, start, count, &held);
    if (code == NC_NOERR) {
        (void)snprintf(text->text, sizeof text->text, "%s", or_blank(held));
        nc_free_string(1, &held);
    }
    return code;
}

ltve_status text_dates_read(const catalog *file, const variable *coordinate, calendar_kind calendar,
                            double *times, size_t count, ltve_error *error)
{
    for (size_t i = 0; i < count; i++) {
        label text = {""};
        int code = read_text(file, coordinate, i, &text);
        if (code != NC_NOERR)
            return FAIL(error, LTVE_BAD_INPUT, "cannot read it: %s", nc_strerror(code));
        for (size_t end = strlen(text.text); end > 0 && text.text[end - 1] == ' '; end--)
            text.text[end - 1] = '\0';
        char *joint = strchr(text.text, '_'); /* WRF's 2020-01-31_12:00:00 */
        if (joint)
            *joint = 'T';
        civil_date date;
        if (!parse_date(text.text, &date) || !calendar_to_time(calendar, date, &times[i]))
            return FAIL(error, LTVE_BAD_INPUT, "'%s' is not a date such as 2014-01-31T12:00:00Z",
                        text.text);
    }
    return LTVE_OK;
}
