/* The date half of parse.h. */
#include "base/parse.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";
static const char BLANKS[] = " \t\r\n";

/* Reads from one to `most` digits. */
static bool take_digits(const char **cursor, int most, int *value)
{
    int count = 0;
    for (*value = 0; count < most && isdigit((unsigned char)**cursor); count++)
        *value = *value * 10 + (*(*cursor)++ - '0');
    return count > 0;
}

static bool take_word(const char **cursor, const char *word)
{
    if (strncasecmp(*cursor, word, strlen(word)) != 0)
        return false;
    *cursor += strlen(word);
    return true;
}

static bool take_day(const char **cursor, civil_date *date)
{
    if (strspn(*cursor, DIGITS) == 8)
        return take_digits(cursor, 4, &date->year) && take_digits(cursor, 2, &date->month) &&
               take_digits(cursor, 2, &date->day);
    if (!take_digits(cursor, 4, &date->year) || !**cursor || !strchr("-/.", **cursor))
        return false;
    const char separator[] = {*(*cursor)++, '\0'};
    return take_digits(cursor, 2, &date->month) && take_word(cursor, separator) &&
           take_digits(cursor, 2, &date->day) && !isdigit((unsigned char)**cursor);
}

/* h[:m[:s[.f]]], hhmm or hhmmss, in seconds. */
static bool take_clock(const char **cursor, double *seconds)
{
    size_t run = strspn(*cursor, DIGITS);
    if (run != 1 && run != 2 && run != 4 && run != 6)
        return false;
    int fields[3] = {0};
    size_t count = 0;
    do {
        if (!take_digits(cursor, 2, &fields[count++]))
            return false;
    } while (count < 3 && (run > 2 ? count < run / 2 : take_word(cursor, ":")));
    *seconds = fields[0] * 3600.0 + fields[1] * 60.0 + fields[2];
    if (count == 3 && take_word(cursor, ".")) {
        double place = 1;
        while (isdigit((unsigned char)**cursor)) {
            place /= 10;
            *seconds += place * (*(*cursor)++ - '0');
        }
    }
    return fields[1] < 60 && fields[2] <= 60 && *seconds <= SECONDS_PER_DAY &&
           !isdigit((unsigned char)**cursor);
}

/* Z, UTC or GMT, then an offset; each is optional. CF lets an eastern offset go without its sign.
 */
static bool take_zone(const char **cursor, double *offset)
{
    *cursor += strspn(*cursor, BLANKS);
    if (take_word(cursor, "Z") || take_word(cursor, "UTC") || take_word(cursor, "GMT"))
        *cursor += strspn(*cursor, BLANKS);
    if (!**cursor)
        return true;
    bool western = take_word(cursor, "-");
    if (!western)
        take_word(cursor, "+");
    if (!take_clock(cursor, offset) || *offset > 14 * 3600)
        return false;
    *offset = western ? -*offset : *offset;
    return true;
}

bool parse_date(const char *text, civil_date *date)
{
    const char *cursor = text + strspn(text, BLANKS);
    *date = (civil_date){0};
    if (!take_day(&cursor, date) || date->month < 1 || date->month > 12 || date->day < 1 ||
        date->day > 31)
        return false;
    cursor += strspn(cursor, BLANKS);
    bool announced = take_word(&cursor, "T") || take_word(&cursor, "_");
    bool has_clock = announced || isdigit((unsigned char)*cursor);
    if (has_clock && !take_clock(&cursor, &date->seconds))
        return false;
    /* In 2014-01-01-06 the last field could be an hour or a zone. */
    if (!has_clock && *cursor == '-' && isdigit((unsigned char)cursor[-1]))
        return false;
    double offset = 0;
    if (!take_zone(&cursor, &offset))
        return false;
    date->seconds -= offset;
    return cursor[strspn(cursor, BLANKS)] == '\0';
}

/* Three groups of digits, the first too short for a year: 01/02/2014 or 1-2-14. */
static bool starts_with_day_or_month(const char *text)
{
    const char *cursor = text + strspn(text, BLANKS);
    int ignored = 0;
    for (int group = 0; group < 2; group++)
        if (!take_digits(&cursor, 2, &ignored) || !*cursor || !strchr("-/.", *cursor++))
            return false;
    return isdigit((unsigned char)*cursor);
}

ltve_status parse_moment(const char *text, moment *when, ltve_error *error)
{
    optional_number number = {0};
    *when = (moment){.given = true, .is_latest = is_among(text, "latest")};
    if (when->is_latest)
        return LTVE_OK;
    when->is_number = parse_number(text, &number, error) == LTVE_OK;
    when->number = number.value;
    if (!when->is_number && starts_with_day_or_month(text))
        return FAIL(error, LTVE_USAGE, "'%s' is ambiguous; write year-month-day, as in 2014-02-01",
                    text);
    when->is_date = parse_date(text, &when->date);
    if (!when->is_date && !when->is_number)
        return FAIL(error, LTVE_USAGE,
                    "'%s' is not a date; write it as 2014-01-31 or 2014-01-31T06:00Z, or as latest",
                    text);
    return LTVE_OK;
}

ltve_status moment_resolve(moment when, calendar_kind calendar, const char *option, double *time,
                           ltve_error *error)
{
    if (when.is_latest)
        return FAIL(error, LTVE_USAGE, "%s: there is no latest time here; give a date or number",
                    option);
    if (calendar == CALENDAR_NONE) {
        *time = when.number;
        if (!when.is_number)
            return FAIL(error, LTVE_USAGE, "%s: this flow has no dates; give a plain number",
                        option);
        return LTVE_OK;
    }
    if (!when.is_date)
        return FAIL(error, LTVE_USAGE, "%s: '%s' is not a date; write it as 2014-01-31", option,
                    label_number(when.number).text);
    if (!calendar_to_time(calendar, when.date, time))
        return FAIL(error, LTVE_USAGE, "%s: the %s calendar has no %04d-%02d-%02d", option,
                    calendar_name(calendar), when.date.year, when.date.month, when.date.day);
    return LTVE_OK;
}
