#include "base/calendar.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#define LATEST_TIME 3e13 /* s; about a million years, so that a year always fits an int */

static const struct {
    const char *name;
    calendar_kind calendar;
} calendar_names[] = {
    {"standard", CALENDAR_STANDARD},  {"noleap", CALENDAR_NOLEAP},
    {"all_leap", CALENDAR_ALL_LEAP},  {"360_day", CALENDAR_360_DAY},
    {"gregorian", CALENDAR_STANDARD}, {"proleptic_gregorian", CALENDAR_STANDARD},
    {"julian", CALENDAR_STANDARD},    {"365_day", CALENDAR_NOLEAP},
    {"no_leap", CALENDAR_NOLEAP},     {"366_day", CALENDAR_ALL_LEAP},
};

const char *calendar_name(calendar_kind calendar)
{
    for (size_t i = 0; i < COUNT_OF(calendar_names); i++)
        if (calendar_names[i].calendar == calendar)
            return calendar_names[i].name;
    return "none";
}

bool calendar_from_name(const char *name, calendar_kind *calendar)
{
    for (size_t i = 0; i < COUNT_OF(calendar_names); i++)
        if (strcasecmp(name, calendar_names[i].name) == 0) {
            *calendar = calendar_names[i].calendar;
            return true;
        }
    return false;
}

/* Days from 1970-01-01 to the first day of a year. */
static double days_before_year(calendar_kind calendar, int year)
{
    double years = year - 1970.0, previous = year - 1.0;
    switch (calendar) {
    case CALENDAR_NOLEAP:
        return 365 * years;
    case CALENDAR_ALL_LEAP:
        return 366 * years;
    case CALENDAR_360_DAY:
        return 360 * years;
    default: /* 477 leap days came before 1970 */
        return 365 * years + floor(previous / 4) - floor(previous / 100) + floor(previous / 400) -
               477;
    }
}

static int days_in_month(calendar_kind calendar, int year, int month)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (calendar == CALENDAR_360_DAY)
        return 30;
    bool leap = days_before_year(calendar, year + 1) - days_before_year(calendar, year) == 366;
    return lengths[month - 1] + (month == 2 && leap);
}

bool calendar_to_time(calendar_kind calendar, civil_date date, double *time)
{
    if (date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > days_in_month(calendar, date.year, date.month))
        return false;
    double days = days_before_year(calendar, date.year) + date.day - 1;
    for (int month = 1; month < date.month; month++)
        days += days_in_month(calendar, date.year, month);
    *time = days * SECONDS_PER_DAY + date.seconds;
    return true;
}

civil_date calendar_to_date(calendar_kind calendar, double time)
{
    time = fmin(fmax(time, -LATEST_TIME), LATEST_TIME);
    double days = floor(time / SECONDS_PER_DAY);
    double mean_year = days_before_year(calendar, 2370) / 400;
    civil_date date = {.year = 1971 + (int)floor(days / mean_year),
                       .month = 1,
                       .seconds = time - days * SECONDS_PER_DAY};
    while (days_before_year(calendar, date.year) > days)
        date.year--;
    date.day = 1 + (int)(days - days_before_year(calendar, date.year));
    while (date.month < 12 && date.day > days_in_month(calendar, date.year, date.month))
        date.day -= days_in_month(calendar, date.year, date.month++);
    return date;
}

label label_time(calendar_kind calendar, double time)
{
    if (calendar == CALENDAR_NONE || !(fabs(time) < LATEST_TIME))
        return label_number(time);
    civil_date date = calendar_to_date(calendar, round(time));
    int seconds = (int)date.seconds;
    label result;
    int length = snprintf(result.text, sizeof result.text, "%04d-%02d-%02d", date.year, date.month,
                          date.day);
    if (seconds)
        snprintf(result.text + length, sizeof result.text - (size_t)length, "T%02d:%02d:%02dZ",
                 seconds / 3600, seconds / 60 % 60, seconds % 60);
    return result;
}
