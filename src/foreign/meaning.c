#include "foreign/meaning.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cf/units.h"
#include "netcdf/attributes.h"

/* "" for a pure number. */
static label unit_label(int ncid, int varid)
{
    label result = {""};
    char *units = units_of(ncid, varid);
    if (units && strcmp(units, "1") != 0)
        (void)snprintf(result.text, sizeof result.text, "%s", units);
    free(units);
    return result;
}

static bool space_of_unit(const char *unit, bool geographic, space_kind *space)
{
    double metres = 0;
    if (!unit[0])
        *space = geographic ? SPACE_SPHERE : SPACE_UNITLESS;
    else if (strncasecmp(unit, "deg", 3) == 0)
        *space = SPACE_SPHERE;
    else if (unit_factor(unit, MEASURE_LENGTH, &metres) && (metres == 1 || metres == 1000))
        *space = metres == 1 ? SPACE_METRES : SPACE_KILOMETRES;
    else
        return false;
    return true;
}

ltve_status foreign_space(int ncid, int x, int y, bool geographic, space_kind *space,
                          ltve_error *error)
{
    /* Parcels labels its positions as degrees even when they are metres on a plane. */
    if (strcasecmp(attribute_label(ncid, NC_GLOBAL, "parcels_mesh").text, "flat") == 0) {
        *space = SPACE_METRES;
        return LTVE_OK;
    }
    label x_unit = unit_label(ncid, x), y_unit = unit_label(ncid, y);
    space_kind y_space = SPACE_SPHERE;
    if (!space_of_unit(x_unit.text, geographic, space) ||
        !space_of_unit(y_unit.text, geographic, &y_space) || *space != y_space)
        return FAIL(error, LTVE_BAD_INPUT,
                    "their units are '%s' and '%s', but both must be degrees, m, km or 1",
                    x_unit.text, y_unit.text);
    return LTVE_OK;
}

ltve_status foreign_clock(int ncid, int varid, const observer *watcher, time_units *clock,
                          ltve_error *error)
{
    label unit = unit_label(ncid, varid);
    double seconds = 0;
    if (!unit.text[0]) {
        *clock = (time_units){.calendar = CALENDAR_NONE};
        return LTVE_OK;
    }
    if (strcasestr(unit.text, "since") || !unit_factor(unit.text, MEASURE_TIME, &seconds))
        return time_units_read(ncid, varid, clock, error);
    observer_note(watcher, "Times are in %s with no date, so they are counted from 1970-01-01",
                  unit.text);
    *clock = (time_units){.calendar = CALENDAR_STANDARD, .unit = seconds};
    return LTVE_OK;
}

double foreign_flag_value(int ncid, int varid, const char *meaning)
{
    size_t count = 0;
    double found = NAN, *values = attribute_numbers(ncid, varid, "flag_values", &count);
    char *meanings = attribute_text(ncid, varid, "flag_meanings"), *rest = NULL;
    const char *word = meanings ? strtok_r(meanings, " ", &rest) : NULL;
    for (size_t i = 0; word && i < count; i++, word = strtok_r(NULL, " ", &rest))
        if (strcmp(word, meaning) == 0)
            found = values[i];
    free(meanings);
    free(values);
    return found;
}
