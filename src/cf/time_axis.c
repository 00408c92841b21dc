#include "cf/time_axis.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cf/units.h"

static bool has_epoch(const variable *candidate)
{
    return variable_evidence(candidate, ROLE_TIME) & BY_UNITS;
}

static bool is_time(const variable *candidate)
{
    return candidate->rank <= 1 && variable_evidence(candidate, ROLE_TIME);
}

bool has_times(const catalog *file)
{
    for (size_t i = 0; i < file->count; i++)
        if (is_time(&file->variables[i]))
            return true;
    return false;
}

static int position_in(const variable *field, const variable *candidate)
{
    return candidate->rank == 1 ? dimension_position(field, candidate->dimensions[0]) : -1;
}

/* 0 if it cannot be the field's time. Forecasts also hold the time at which they were issued. */
static int score_of(const catalog *file, const variable *field, const variable *candidate)
{
    if (!is_time(candidate))
        return 0;
    size_t length = candidate->rank ? dimension_length(file, candidate->dimensions[0]) : 1;
    bool along_field = position_in(field, candidate) >= 0;
    if (!along_field && length != 1)
        return 0;
    unsigned signs = variable_evidence(candidate, ROLE_TIME);
    const bool merits[] = {
        along_field && length != 1,
        !is_among(candidate->standard_name.text, "forecast_reference_time"),
        signs & BY_UNITS,
        along_field,
        signs & BY_STANDARD_NAME,
        along_field && strcasecmp(candidate->name.text,
                                  dimension_name(file, candidate->dimensions[0]).text) == 0,
        signs & (BY_USUAL_NAME | BY_OTHER_NAME),
        lists_coordinate(file, field, candidate),
    };
    int score = 1;
    for (size_t i = 0; i < COUNT_OF(merits); i++)
        score = 2 * score + merits[i];
    return score;
}

ltve_status time_axis_find(const catalog *file, const variable *field, time_axis *axis,
                           ltve_error *error)
{
    *axis = (time_axis){NULL, -1};
    const variable *rival = NULL;
    int best = 0;
    for (size_t i = 0; i < file->count; i++) {
        const variable *candidate = &file->variables[i];
        int score = score_of(file, field, candidate);
        if (score > best) {
            *axis = (time_axis){candidate, position_in(field, candidate)};
            best = score;
            rival = NULL;
        } else if (score == best && score > 0) {
            rival = candidate;
        }
    }
    if (rival && axis->coordinate)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the time of %s could be %s or %s; give one of them the standard_name time",
                    field->name.text, axis->coordinate->name.text, rival->name.text);
    return LTVE_OK;
}

static ltve_status read_units(const catalog *file, const variable *coordinate, space_kind space,
                              time_units *units, ltve_error *error)
{
    double seconds = 0;
    if (space == SPACE_SPHERE || has_epoch(coordinate) ||
        !unit_factor(coordinate->units.text, MEASURE_TIME, &seconds))
        return time_units_read(file->ncid, coordinate->id, units, error);
    *units = (time_units){.calendar = CALENDAR_STANDARD, .unit = seconds};
    return LTVE_OK;
}

ltve_status time_axis_read(const catalog *file, const variable *coordinate, coordinates *system,
                           double **times, size_t *count, ltve_error *error)
{
    time_units units;
    ltve_status status = read_units(file, coordinate, system->space, &units, error);
    if (status == LTVE_OK) {
        system->calendar = units.calendar;
        TRY(coordinate_values(file, coordinate, times, count, error));
        status = time_units_decode(&units, *times, *count, error);
    }
    if (status != LTVE_OK) {
        free(*times);
        *times = NULL;
        error_prefix(error, "%s", coordinate->name.text);
    }
    return status;
}

ltve_status clock_read(const catalog *file, const variable *time, const observer *watcher,
                       time_units *clock, ltve_error *error)
{
    if (is_pure_number(time->units.text)) {
        *clock = (time_units){.calendar = CALENDAR_NONE};
        return LTVE_OK;
    }
    TRY(read_units(file, time, SPACE_UNITLESS, clock, error));
    if (!has_epoch(time))
        observer_note(watcher, "Times are in %s with no date, so they are counted from 1970-01-01",
                      time->units.text);
    return LTVE_OK;
}
