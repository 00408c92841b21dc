#include "fetch/file_name.h"

#include <curl/curl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/calendar.h"
#include "fetch/http/address.h"

#define LONGEST_NAME 200 /* leaves room for the affixes of hidden files within NAME_MAX */
#define DIGITS "0123456789"
#define DAY_DIGITS 8
#define CLOCK_DIGITS 6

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

label file_name_time(double time, bool with_clock)
{
    civil_date date = calendar_to_date(CALENDAR_STANDARD, floor(time));
    int seconds = (int)date.seconds;
    label stamp;
    (void)snprintf(stamp.text, sizeof stamp.text, "%04d%02d%02dT%02d%02d%02d", date.year,
                   date.month, date.day, seconds / 3600, seconds / 60 % 60, seconds % 60);
    if (!with_clock)
        stamp.text[DAY_DIGITS] = '\0';
    return stamp;
}

const char *file_name_read_time(const char *text, bool with_clock, double *time)
{
    if (strspn(text, DIGITS) != DAY_DIGITS)
        return NULL;
    char *rest = NULL;
    int day = (int)strtol(text, &rest, 10), clock = 0;
    if (with_clock) {
        if (*rest != 'T' || strspn(rest + 1, DIGITS) != CLOCK_DIGITS)
            return NULL;
        clock = (int)strtol(rest + 1, &rest, 10);
    }
    int seconds = clock / 10000 * 3600 + clock / 100 % 100 * 60 + clock % 100;
    civil_date date = {day / 10000, day / 100 % 100, day % 100, seconds};
    return calendar_to_time(CALENDAR_STANDARD, date, time) ? rest : NULL;
}
