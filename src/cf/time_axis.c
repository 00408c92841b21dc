#include "cf/time_axis.h"

#include <stdlib.h>

#include "cf/units.h"
#include "cf/written_dates.h"

static bool has_epoch(const variable *candidate)
{
    return variable_evidence(candidate, ROLE_TIME) & BY_UNITS;
}

static bool is_issue_time(const variable *candidate)
{
    return is_among(candidate->standard_name.text, "forecast_reference_time");
}

/* A matrix needs a name, since the bounds of times have their units too. */
static bool is_time(const variable *candidate, bool is_text)
{
    unsigned signs = variable_evidence(candidate, ROLE_TIME);
    if (candidate->rank <= 1)
        return signs;
    return !is_text && signs & BY_ANY_NAME && signs & BY_UNITS;
}

bool has_times(const catalog *file)
{
    for (size_t i = 0; i < file->count + file->text_count; i++)
        if (is_time(&file->variables[i], i >= file->count))
            return true;
    return false;
}

static int position_in(const catalog *file, const variable *field, const variable *candidate)
{
    return dimension_position(field, running_dimension(file, candidate));
}

/* Whether it has one value, or varies along one of the field's dimensions. */
static bool fits(const catalog *file, const variable *field, const variable *candidate)
{
    int running = running_dimension(file, candidate);
    return running == -1 || position_in(file, field, candidate) >= 0 ||
           (running >= 0 && dimension_length(file, running) == 1);
}

static bool varies(const catalog *file, const variable *candidate)
{
    int running = running_dimension(file, candidate);
    return running != -1 && (running < 0 || dimension_length(file, running) != 1);
}

/* 0 if it cannot be the field's time. Forecasts also hold the time at which they were issued. */
static int score_of(const catalog *file, const variable *field, const variable *candidate,
                    bool is_text)
{
    if (!is_time(candidate, is_text) || !fits(file, field, candidate))
        return 0;
    bool along_field = position_in(file, field, candidate) >= 0;
    unsigned signs = variable_evidence(candidate, ROLE_TIME);
    if (!along_field && !(signs & BY_UNITS) && is_among(candidate->name.text, "date datetime"))
        return 0; /* perhaps the day on which the file was made */
    const bool merits[] = {
        varies(file, candidate),
        !is_issue_time(candidate),
        signs & BY_UNITS,
        is_text, /* beside text, numbers with no epoch only count the frames */
        along_field,
        signs & BY_STANDARD_NAME,
        candidate->rank <= 1,
        along_field && candidate == dimension_coordinate(file, candidate->dimensions[0]),
        signs & (BY_USUAL_NAME | BY_OTHER_NAME),
        lists_coordinate(file, field, candidate),
    };
    int score = 1;
    for (size_t i = 0; i < COUNT_OF(merits); i++)
        score = 2 * score + merits[i];
    return score;
}

/* A forecast with no valid time gives the time of its issue, and the steps after that. */
static void find_lead(const catalog *file, const variable *field, time_axis *axis)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *lead = &file->variables[i];
        double seconds = 0;
        if (!variable_evidence(lead, ROLE_LEAD_TIME) || !fits(file, field, lead) ||
            !unit_factor(lead->units.text, MEASURE_TIME, &seconds))
            continue;
        bool one_run = varies(file, lead) && !varies(file, axis->coordinate);
        if (one_run)
            axis->position = position_in(file, field, lead);
        if (one_run || (!varies(file, lead) && is_issue_time(axis->coordinate)))
            axis->lead = lead;
    }
}

ltve_status time_axis_find(const catalog *file, const variable *field, time_axis *axis,
                           ltve_error *error)
{
    *axis = (time_axis){.position = -1};
    const variable *rival = NULL;
    int best = 0;
    for (size_t i = 0; i < file->count + file->text_count; i++) {
        const variable *candidate = &file->variables[i];
        bool is_text = i >= file->count;
        int score = score_of(file, field, candidate, is_text);
        if (score > best) {
            *axis = (time_axis){candidate, position_in(file, field, candidate), NULL, is_text};
            best = score;
            rival = NULL;
        } else if (score == best && score > 0) {
            rival = candidate;
        }
    }
    if (axis->coordinate && !varies(file, axis->coordinate) &&
        is_among(axis->coordinate->units.text, "unknown"))
        *axis = (time_axis){.position = -1};
    if (!axis->coordinate)
        return LTVE_OK;
    if (rival)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the time of %s could be %s or %s; give one of them the standard_name time",
                    field->name.text, axis->coordinate->name.text, rival->name.text);
    find_lead(file, field, axis);
    return LTVE_OK;
}

bool time_lacks_epoch(const time_axis *axis)
{
    double seconds = 0;
    return !axis->is_text && !has_epoch(axis->coordinate) &&
           unit_factor(axis->coordinate->units.text, MEASURE_TIME, &seconds);
}

static ltve_status read_units(const catalog *file, const variable *coordinate, time_units *units,
                              ltve_error *error)
{
    double seconds = 0;
    if (has_epoch(coordinate) || !unit_factor(coordinate->units.text, MEASURE_TIME, &seconds))
        return time_units_read(file->ncid, coordinate->id, units, error);
    *units = (time_units){.calendar = CALENDAR_STANDARD, .unit = seconds};
    return LTVE_OK;
}

static ltve_status read_stored(const catalog *file, const time_axis *axis, double **times,
                               size_t *count, ltve_error *error)
{
    const variable *coordinate = axis->coordinate;
    if (!axis->is_text)
        return coordinate_values(file, coordinate, times, count, error);
    TRY(coordinate_length(file, coordinate, running_dimension(file, coordinate), count, error));
    *times = calloc(*count, sizeof **times);
    return *times ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status decode(const catalog *file, const time_axis *axis, coordinates *system,
                          double *times, size_t count, ltve_error *error)
{
    const variable *coordinate = axis->coordinate;
    if (axis->is_text || may_hold_digits(coordinate)) {
        TRY(calendar_read(file->ncid, coordinate->id, &system->calendar, error));
        return axis->is_text
                   ? text_dates_read(file, coordinate, system->calendar, times, count, error)
                   : digits_decode(file, coordinate, system->calendar, times, count, error);
    }
    time_units units;
    TRY(read_units(file, coordinate, &units, error));
    system->calendar = units.calendar;
    return time_units_decode(&units, times, count, error);
}

/* One of the two has a single value. */
static ltve_status add_lead(const catalog *file, const variable *lead, double **times,
                            size_t *count, ltve_error *error)
{
    double *steps = NULL;
    size_t step_count = 0;
    time_units units = {.calendar = CALENDAR_STANDARD};
    unit_factor(lead->units.text, MEASURE_TIME, &units.unit);
    TRY(coordinate_values(file, lead, &steps, &step_count, error));
    ltve_status status = time_units_decode(&units, steps, step_count, error);
    double *single = steps;
    if (step_count > 1) {
        single = *times;
        *times = steps;
        *count = step_count;
    }
    for (size_t i = 0; i < *count; i++)
        (*times)[i] += *single;
    free(single);
    return status == LTVE_OK ? status : error_prefix(error, "%s", lead->name.text);
}

ltve_status time_axis_read(const catalog *file, const time_axis *axis, coordinates *system,
                           double **times, size_t *count, ltve_error *error)
{
    TRY(read_stored(file, axis, times, count, error));
    ltve_status status = decode(file, axis, system, *times, *count, error);
    if (status != LTVE_OK)
        error_prefix(error, "%s", axis->coordinate->name.text);
    else if (axis->lead)
        status = add_lead(file, axis->lead, times, count, error);
    if (status != LTVE_OK) {
        free(*times);
        *times = NULL;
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
    TRY(read_units(file, time, clock, error));
    if (!has_epoch(time))
        observer_note(watcher, "Times are in %s with no date, so they are counted from 1970-01-01",
                      time->units.text);
    return LTVE_OK;
}
