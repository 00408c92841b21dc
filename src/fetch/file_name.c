#include "fetch/file_name.h"

#include <curl/curl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/calendar.h"
#include "fetch/http/address.h"

#define LONGEST_NAME 200 /* leaves room for the affixes of hidden files within NAME_MAX */

static bool is_safe(const char *name, int length)
{
    for (int i = 0; i < length; i++)
        if ((unsigned char)name[i] < ' ' || strchr("/\\\x7f", name[i]))
            return false;
    return length > 0 && length <= LONGEST_NAME && name[0] != '.';
}

ltve_status file_name_from_url(const char *url, char **name, ltve_error *error)
{
    address parsed;
    TRY(address_parse(url, &parsed, error));
    int length = 0;
    char *decoded = curl_easy_unescape(NULL, text_base_name(parsed.path), 0, &length);
    ltve_status status = LTVE_OK;
    if (decoded && !is_safe(decoded, length))
        status = FAIL(error, LTVE_USAGE, "%s does not end in a safe file name", parsed.shown);
    else if (!decoded || !(*name = strdup(decoded)))
        status = FAIL_MEMORY(error);
    curl_free(decoded);
    address_release(&parsed);
    return status;
}

label file_name_day(double time)
{
    civil_date date = calendar_to_date(CALENDAR_STANDARD, time);
    label day;
    (void)snprintf(day.text, sizeof day.text, "%04d%02d%02d", date.year, date.month, date.day);
    return day;
}

bool file_name_read_day(const char *digits, double *time)
{
    if (strspn(digits, "0123456789") != DAY_DIGITS)
        return false;
    int number = (int)strtol(digits, NULL, 10);
    civil_date date = {.year = number / 10000, .month = number / 100 % 100, .day = number % 100};
    return calendar_to_time(CALENDAR_STANDARD, date, time);
}
