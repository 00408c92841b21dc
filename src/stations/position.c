#include "stations/position.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

#define DIGITS "0123456789"

enum { DEGREES, MINUTES, SECONDS, PART_COUNT };

/* Each begins with the one character that it stands for. Longer ones come first. */
static const char *const spellings[] = {
    "Nnorth", "Ssouth", "Eeast", "Wwest", "*degrees", "*deg", "'min", "\"sec", "\"''", "\"’’",
    "\"′′",   "\"´´",   "*°",    "*º",    "*˚",       "*⁰",   "'′",   "'’",    "'‘",   "'´",
    "'`",     "\"″",    "\"”",   "\"“",   "-−",       "-–",   "-‐",   "-‑"};

/* With * for degrees, ' for minutes and " for seconds. False if it does not fit. */
static bool respell(const char *text, label *plain)
{
    size_t length = 0;
    for (; *text && length + 1 < sizeof plain->text; length++) {
        size_t i = 0;
        while (i < COUNT_OF(spellings) &&
               strncasecmp(text, spellings[i] + 1, strlen(spellings[i] + 1)) != 0)
            i++;
        bool known = i < COUNT_OF(spellings);
        plain->text[length] = *(known ? spellings[i] : text);
        text += known ? strlen(spellings[i] + 1) : 1;
    }
    plain->text[length] = '\0';
    return !*text;
}

static bool take_one_of(char **cursor, const char *characters)
{
    *cursor += strspn(*cursor, " ");
    bool found = **cursor && strchr(characters, **cursor);
    *cursor += found;
    return found;
}

static void take_compass(char **cursor, written_position *position)
{
    if (!position->compass && take_one_of(cursor, "NSEWnsew"))
        position->compass = (char)toupper((unsigned char)(*cursor)[-1]);
}

/* Only a number with a fraction has an exponent, since 18E25 may be degrees and minutes. */
static bool take_number(char **cursor, written_position *position, double *value)
{
    char *start = *cursor + strspn(*cursor, " "), *end = start + strspn(start, DIGITS);
    size_t whole = (size_t)(end - start), fraction = 0;
    if (*end == '.' || *end == ',') {
        position->decimal_mark = *end;
        fraction = strspn(end + 1, DIGITS);
        position->may_be_thousands = fraction == 3 && whole >= 1 && whole <= 3 && *start != '0';
        *end = '.';
        end += 1 + fraction;
    }
    if (whole + fraction == 0)
        return false;
    size_t sign = (*end == 'e' || *end == 'E') && (end[1] == '+' || end[1] == '-');
    if ((*end == 'e' || *end == 'E') && (fraction || sign) && isdigit((unsigned char)end[1 + sign]))
        end += 1 + sign + strspn(end + 1 + sign, DIGITS);
    char after = *end;
    *end = '\0';
    *value = strtod(start, NULL);
    *end = after;
    *cursor = end;
    return isfinite(*value);
}

static bool digit_follows(const char *text)
{
    return isdigit((unsigned char)text[strspn(text, " ")]);
}

/* Only the last part may have a fraction. An s is seconds after an m, and otherwise south. */
static bool take_parts(char **cursor, written_position *position, double parts[PART_COUNT])
{
    bool lettered = false;
    for (int part = DEGREES; part < PART_COUNT; part++) {
        if (position->decimal_mark || !take_number(cursor, position, &parts[part]))
            return false;
        position->has_minutes = part > DEGREES;
        const char *marks = part == DEGREES   ? "*d"
                            : part == MINUTES ? "'m"
                            : lettered        ? "\"s"
                                              : "\"";
        bool marked = take_one_of(cursor, marks);
        lettered = marked && (*cursor)[-1] == 'm';
        position->in_degrees |= marked || position->has_minutes;
        if (!marked && **cursor && strchr(":-", **cursor) && digit_follows(*cursor + 1))
            ++*cursor;
        if (!digit_follows(*cursor))
            return true;
    }
    return false;
}

ltve_status position_parse(const char *text, written_position *position, ltve_error *error)
{
    *position = (written_position){0};
    label plain;
    double parts[PART_COUNT] = {0};
    bool read = respell(text, &plain);
    char *cursor = plain.text + (plain.text[0] == '\''); /* a spreadsheet's mark of text */
    take_compass(&cursor, position);
    position->negative = take_one_of(&cursor, "+-") && cursor[-1] == '-';
    read = read && take_parts(&cursor, position, parts);
    take_compass(&cursor, position);
    if (read && take_one_of(&cursor, "Oo"))
        return FAIL(error, LTVE_BAD_INPUT, "its O may be Ost or Ouest; write E or W");
    if (!read || cursor[strspn(cursor, " ")])
        return FAIL(error, LTVE_BAD_INPUT, "it is not a position such as -33.92 or 33°55.2'S");
    if (parts[MINUTES] >= 60 || parts[SECONDS] >= 60)
        return FAIL(error, LTVE_BAD_INPUT, "its minutes or seconds are 60 or more");
    position->size = parts[DEGREES] + (parts[MINUTES] + parts[SECONDS] / 60) / 60;
    return LTVE_OK;
}
