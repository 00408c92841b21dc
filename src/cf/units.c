#include "cf/units.h"

#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <udunits2.h>

#include "netcdf/attributes.h"

#define LONGEST_UNIT 63
#define SUPERSCRIPT_MINUS_ONE "\xe2\x81\xbb\xc2\xb9"

typedef struct {
    const char *name;
    double factor;
} spelling;

/* Loading UDUNITS' database takes longer than reading most files, and it rejects or misreads some
 * of these: to it, "M/S" is nothing and "ms-1" is a frequency. Each list ends with NULL. */
static const spelling lengths[] = {{"m", 1},
                                   {"meter", 1},
                                   {"metre", 1},
                                   {"cm", 0.01},
                                   {"km", 1000},
                                   {"kilometer", 1000},
                                   {"kilometre", 1000},
                                   {"mm", 0.001},
                                   {"centimeter", 0.01},
                                   {"centimetre", 0.01},
                                   {NULL, 0}};
static const spelling durations[] = {{"s", 1},
                                     {"sec", 1},
                                     {"second", 1},
                                     {"min", 60},
                                     {"minute", 60},
                                     {"h", 3600},
                                     {"hr", 3600},
                                     {"hour", 3600},
                                     {"d", 86400},
                                     {"day", 86400},
                                     {"millisecond", 1e-3},
                                     {"microsecond", 1e-6},
                                     {"nanosecond", 1e-9},
                                     {NULL, 0}};
static const spelling speeds[] = {
    {"knot", 1852.0 / 3600}, {"kt", 1852.0 / 3600}, {"kn", 1852.0 / 3600}, {"mps", 1}, {NULL, 0}};

/* Takes the longest name, or its plural, that starts the text. */
static bool take_name(const char **cursor, const spelling *names, bool plural, double *factor)
{
    size_t longest = 0;
    for (; names->name; names++) {
        size_t length = strlen(names->name);
        if (length > longest && strncmp(*cursor, names->name, length) == 0) {
            longest = length;
            *factor = names->factor;
        }
    }
    *cursor += longest;
    if (plural && longest > 1 && **cursor == 's')
        ++*cursor;
    return longest > 0;
}

static bool take(const char **cursor, const char *word)
{
    bool found = strncmp(*cursor, word, strlen(word)) == 0;
    *cursor += found ? strlen(word) : 0;
    return found;
}

static bool is_name(const char *text, const spelling *names, double *factor)
{
    return take_name(&text, names, true, factor) && !*text;
}

/* "m/s", "meters per second", "m s-1", "m.s**-1", "cms^-1". */
static bool is_ratio(const char *text, bool plural_length, double *factor)
{
    double length = 0, duration = 0;
    if (!take_name(&text, lengths, plural_length, &length))
        return false;
    text += strspn(text, " .*_");
    bool divided = take(&text, "/") || take(&text, "per");
    text += strspn(text, " _");
    if (!take_name(&text, durations, true, &duration))
        return false;
    *factor = length / duration;
    if (divided)
        return !*text;
    text += strspn(text, " *^{(");
    return (take(&text, "-1") || take(&text, SUPERSCRIPT_MINUS_ONE)) && !text[strspn(text, "})")];
}

static bool is_common(const char *text, measure kind, double *factor)
{
    if (kind == MEASURE_SPEED)
        return is_name(text, speeds, factor) || is_ratio(text, true, factor) ||
               is_ratio(text, false, factor);
    return is_name(text, kind == MEASURE_LENGTH ? lengths : durations, factor);
}

static bool convert(const ut_system *system, const char *text, measure kind, double *factor)
{
    static const char *const bases[] = {
        [MEASURE_LENGTH] = "m", [MEASURE_TIME] = "s", [MEASURE_SPEED] = "m/s"};
    ut_unit *unit = ut_parse(system, text, UT_UTF8);
    ut_unit *base = ut_parse(system, bases[kind], UT_ASCII);
    cv_converter *converter = unit && base ? ut_get_converter(unit, base) : NULL;
    bool proportional = false; /* UDUNITS also converts s/m to m/s, by the reciprocal */
    if (converter) {
        *factor = cv_convert_double(converter, 1);
        proportional = isnormal(*factor) && *factor > 0 &&
                       fabs(cv_convert_double(converter, 2) / *factor - 2) < 1e-12;
        cv_free(converter);
    }
    ut_free(unit);
    ut_free(base);
    return proportional;
}

/* The database is loaded once and kept for the life of the process. */
static bool ask_udunits(const char *text, const char *lower_case, measure kind, double *factor)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static ut_system *system;
    pthread_mutex_lock(&lock);
    ut_error_message_handler previous = ut_set_error_message_handler(ut_ignore);
    if (!system)
        system = ut_read_xml(NULL);
    bool known = system &&
                 (convert(system, text, kind, factor) || convert(system, lower_case, kind, factor));
    ut_set_error_message_handler(previous);
    pthread_mutex_unlock(&lock);
    return known;
}

/* UDUNITS' scanner echoes line breaks to stdout. */
static bool is_plain(const char *text)
{
    for (; *text; text++)
        if (iscntrl((unsigned char)*text))
            return false;
    return true;
}

bool unit_factor(const char *unit, measure kind, double *factor)
{
    char lower_case[LONGEST_UNIT + 1] = "";
    size_t length = strlen(unit);
    if (length == 0 || length > LONGEST_UNIT || !is_plain(unit))
        return false;
    for (size_t i = 0; i < length; i++)
        lower_case[i] = (char)tolower((unsigned char)unit[i]);
    return is_common(lower_case, kind, factor) || ask_udunits(unit, lower_case, kind, factor);
}

bool is_pure_number(const char *unit)
{
    return !unit[0] || strcmp(unit, "1") == 0;
}

char *units_of(int ncid, int varid)
{
    static const char *const names[] = {"units", "unit"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *text = attribute_text(ncid, varid, names[i]);
        if (text && text[0])
            return text;
        free(text);
    }
    return NULL;
}
