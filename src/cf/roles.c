#include "cf/roles.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "cf/units.h"

/* Lists have blanks between their words, and may be left out. */
static const struct {
    const char *standard_names, *usual_names, *other_names;
    const char *prefix;  /* of yet other names */
    const char *compass; /* what follows "degrees" in its units */
    const char *axis;
} vocabulary[] = {
    [ROLE_LONGITUDE] = {"longitude", "lon longitude", "long lons nav_lon xlong", "lon_",
                        .compass = "east e"},
    [ROLE_LATITUDE] = {"latitude", "lat latitude", "lats nav_lat xlat", "lat_",
                       .compass = "north n"},
    [ROLE_X] = {"projection_x_coordinate", "x", "xc xt x_c", .axis = "x"},
    [ROLE_Y] = {"projection_y_coordinate", "y", "yc yt y_c", .axis = "y"},
    [ROLE_ROTATED] = {"grid_longitude grid_latitude", .usual_names = "rlon rlat"},
    [ROLE_TIME] = {"time", "time t", "times valid_time ocean_time time_counter date datetime",
                   .axis = "t"},
    [ROLE_LEAD_TIME] = {"forecast_period",
                        .usual_names = "step leadtime lead_time forecast_period"},
    [ROLE_VERTICAL] = {"depth height altitude", "depth z",
                       "zc z_c z_l z_t lev level height altitude", "depth", .axis = "z"},
};

/* What follows "degrees" in units such as degrees_east, degree-N or deg; NULL for other units. */
static const char *after_degrees(const char *units)
{
    static const char *const spellings[] = {"degrees", "degree", "deg", "\xc2\xb0"};
    for (size_t i = 0; units && i < COUNT_OF(spellings); i++)
        if (strncasecmp(units, spellings[i], strlen(spellings[i])) == 0) {
            units += strlen(spellings[i]);
            return units + strspn(units, "_- ");
        }
    return NULL;
}

static bool is_listed(const char *word, const char *list)
{
    return word && word[0] && list && is_among(word, list);
}

unsigned role_evidence(wording words, role wanted)
{
    const char *prefix = vocabulary[wanted].prefix;
    unsigned signs = 0;
    if (is_listed(words.standard_name, vocabulary[wanted].standard_names))
        signs |= BY_STANDARD_NAME;
    if (is_listed(words.name, vocabulary[wanted].usual_names))
        signs |= BY_USUAL_NAME;
    else if (is_listed(words.name, vocabulary[wanted].other_names) ||
             (prefix && strncasecmp(or_blank(words.name), prefix, strlen(prefix)) == 0))
        signs |= BY_OTHER_NAME;
    if (is_listed(after_degrees(words.units), vocabulary[wanted].compass) ||
        (wanted == ROLE_TIME && strcasestr(or_blank(words.units), " since ")))
        signs |= BY_UNITS;
    if (is_listed(words.axis, vocabulary[wanted].axis) ||
        (wanted == ROLE_VERTICAL && is_listed(words.positive, "up down")))
        signs |= BY_AXIS;
    return signs;
}

bool is_geographic(wording words, int direction)
{
    unsigned signs = role_evidence(words, ROLE_LONGITUDE + direction);
    const char *compass = after_degrees(words.units);
    if (compass && compass[0])
        return signs & BY_UNITS;
    if (compass)
        return signs || role_evidence(words, ROLE_X + direction);
    return signs && !or_blank(words.units)[0];
}

static bool space_of_unit(const char *unit, bool geographic, space_kind *space)
{
    double metres = 0;
    if (is_pure_number(unit))
        *space = geographic ? SPACE_SPHERE : SPACE_UNITLESS;
    else if (after_degrees(unit))
        *space = SPACE_SPHERE;
    else if (unit_factor(unit, MEASURE_LENGTH, &metres) && (metres == 1 || metres == 1000))
        *space = metres == 1 ? SPACE_METRES : SPACE_KILOMETRES;
    else
        return false;
    return true;
}

ltve_status space_of_units(const char *x_units, const char *y_units, bool geographic,
                           space_kind *space, ltve_error *error)
{
    space_kind y_space = SPACE_SPHERE;
    if (!space_of_unit(x_units, geographic, space) ||
        !space_of_unit(y_units, geographic, &y_space) || *space != y_space)
        return FAIL(error, LTVE_BAD_INPUT,
                    "their units are '%s' and '%s', but both must be degrees, m, km or 1", x_units,
                    y_units);
    return LTVE_OK;
}
