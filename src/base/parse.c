#include "base/parse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LARGEST_TYPED 1e15 /* whole numbers are still exact here, and products stay finite */

static const char BLANKS[] = " \t\r\n";
static const char UNICODE_MINUS[] = "\xe2\x88\x92"; /* as pasted from a paper */

typedef struct {
    const char *name;
    double size;
} typed_unit;

static bool take_decimal(const char **cursor, double *value)
{
    const char *start = *cursor + strspn(*cursor, BLANKS);
    bool negated = strncmp(start, UNICODE_MINUS, strlen(UNICODE_MINUS)) == 0;
    start += negated ? strlen(UNICODE_MINUS) : 0;
    char *end = NULL;
    *value = (negated ? -1 : 1) * strtod(start, &end);
    /* strtod also reads hexadecimal, "inf" and "nan". */
    if (end == start || strspn(start, "0123456789+-.eE") < (size_t)(end - start))
        return false;
    *cursor = end + strspn(end, BLANKS);
    return true;
}

/* A decimal or a fraction of two. */
static bool take_number(const char **cursor, double *value)
{
    if (!take_decimal(cursor, value))
        return false;
    if (**cursor == '/') {
        double divisor = 0;
        ++*cursor;
        if (!take_decimal(cursor, &divisor) || divisor == 0)
            return false;
        *value /= divisor;
    }
    return fabs(*value) <= LARGEST_TYPED;
}

ltve_status parse_number(const char *text, optional_number *number, ltve_error *error)
{
    const char *cursor = text;
    if (!take_number(&cursor, &number->value) || *cursor)
        return FAIL(error, LTVE_USAGE, "'%s' is not a number such as 0.25 or 1/12%s", text,
                    strchr(text, ',') ? "; the decimal mark is a point" : "");
    number->given = true;
    return LTVE_OK;
}

ltve_status parse_whole(const char *text, size_t least, size_t *count, ltve_error *error)
{
    const char *cursor = text;
    double value = 0;
    if (!take_number(&cursor, &value) || *cursor || value < (double)least || value != floor(value))
        return FAIL(error, LTVE_USAGE, "'%s' is not a whole number from %zu to 1e15", text, least);
    *count = (size_t)value;
    return LTVE_OK;
}

ltve_status parse_count(const char *text, size_t *count, ltve_error *error)
{
    return parse_whole(text, 1, count, error);
}

ltve_status parse_box(const char *text, optional_box *area, ltve_error *error)
{
    const char *cursor = text;
    double edges[4];
    for (size_t i = 0; i < COUNT_OF(edges); i++)
        if (!take_number(&cursor, &edges[i]) || *cursor++ != (i < 3 ? ',' : '\0'))
            return FAIL(error, LTVE_USAGE,
                        "'%s' is not four numbers W,E,S,N such as 180,230,-17.5,8", text);
    *area = (optional_box){true, {edges[0], edges[1], edges[2], edges[3]}};
    return LTVE_OK;
}

static bool read_quantity(const char *text, const typed_unit *units, size_t count, quantity *result)
{
    const char *name = text;
    *result = (quantity){.given = true};
    if (!take_number(&name, &result->value))
        return false;
    size_t length = strcspn(name, BLANKS);
    if (name[length + strspn(name + length, BLANKS)])
        return false;
    result->has_unit = length > 0;
    if (length > 2 && (name[length - 1] == 's' || name[length - 1] == 'S'))
        length--;
    for (size_t i = 0; i < count; i++)
        if (strlen(units[i].name) == length && strncasecmp(name, units[i].name, length) == 0) {
            result->value *= units[i].size;
            return true;
        }
    return !result->has_unit;
}

ltve_status parse_duration(const char *text, quantity *duration, ltve_error *error)
{
    /* No "m", which could be minutes or months, and no months or years, whose lengths vary. */
    static const typed_unit units[] = {
        {"s", 1},       {"sec", 1},     {"second", 1}, {"min", 60},
        {"minute", 60}, {"h", 3600},    {"hr", 3600},  {"hour", 3600},
        {"d", 86400},   {"day", 86400}, {"w", 604800}, {"week", 604800},
    };
    if (!read_quantity(text, units, COUNT_OF(units), duration))
        return FAIL(error, LTVE_USAGE, "'%s' is not a duration such as 50d, 6h, 30min or 90s",
                    text);
    return LTVE_OK;
}

ltve_status parse_distance(const char *text, quantity *distance, ltve_error *error)
{
    static const typed_unit units[] = {{"m", 1},     {"metre", 1},        {"meter", 1},
                                       {"km", 1000}, {"kilometre", 1000}, {"kilometer", 1000}};
    static const typed_unit angles[] = {{"deg", 1}, {"degree", 1}, {"\xc2\xb0", 1}};
    if (read_quantity(text, units, COUNT_OF(units), distance))
        return LTVE_OK;
    if (!read_quantity(text, angles, COUNT_OF(angles), distance))
        return FAIL(error, LTVE_USAGE,
                    "'%s' is not a distance such as 60km, 500m or 0.6deg, and not a number%s", text,
                    strchr(text, ',') ? "; the decimal mark is a point" : "");
    distance->degrees = distance->value;
    distance->value *= METRES_PER_DEGREE;
    return LTVE_OK;
}

ltve_status distance_resolve(quantity distance, space_kind space, const char *option,
                             double *length, ltve_error *error)
{
    if (distance.has_unit && space == SPACE_UNITLESS)
        return FAIL(error, LTVE_USAGE, "%s: the axes have no unit, so give a plain number", option);
    if (distance.degrees != 0 && space != SPACE_SPHERE)
        return FAIL(error, LTVE_USAGE, "%s: a plane has no degrees, so give km or m", option);
    *length = distance.degrees != 0 ? distance.degrees
              : distance.has_unit   ? distance.value / metres_per_unit(space)
                                    : distance.value;
    return LTVE_OK;
}

ltve_status duration_resolve(quantity duration, calendar_kind calendar, const char *option,
                             double *length, ltve_error *error)
{
    if (calendar == CALENDAR_NONE && duration.has_unit)
        return FAIL(error, LTVE_USAGE, "%s: this flow's time has no unit; give a plain number",
                    option);
    if (calendar != CALENDAR_NONE && !duration.has_unit)
        return FAIL(error, LTVE_USAGE, "%s needs a unit (d, h, min or s), as in %sd", option,
                    label_number(duration.value).text);
    if (!(fabs(duration.value) >= 1 / LARGEST_TYPED && isfinite(duration.value)))
        return FAIL(error, LTVE_USAGE, "%s must not be zero", option);
    *length = duration.value;
    return LTVE_OK;
}

ltve_status box_resolve(box typed, space_kind space, const char *option, box *area,
                        ltve_error *error)
{
    *area = typed;
    if (space == SPACE_SPHERE) {
        if (!(fabs(typed.south) <= 90 && fabs(typed.north) <= 90))
            return FAIL(error, LTVE_USAGE,
                        "%s: latitudes run from -90 to 90, not %g to %g; the order is W,E,S,N",
                        option, typed.south, typed.north);
        if (typed.east < typed.west)
            area->east += 360;
        if (!(fabs(typed.west) <= 720 && area->east - area->west <= 360 + 1e-9))
            return FAIL(error, LTVE_USAGE, "%s: longitudes %g to %g go more than once round",
                        option, typed.west, typed.east);
    }
    if (!(area->west < area->east && area->south < area->north))
        return FAIL(error, LTVE_USAGE,
                    "%s: %g,%g,%g,%g is empty; the order is W,E,S,N, with south below north",
                    option, typed.west, typed.east, typed.south, typed.north);
    return LTVE_OK;
}
