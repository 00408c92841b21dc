#include "api/velocity.h"

#include <math.h>
#include <stdlib.h>

#include "api/array_currents.h"
#include "api/call.h"
#include "read/dataset.h"

static ltve_status system_of(ltve_space space, coordinates *system, ltve_error *error)
{
    static const coordinates systems[] = {
        [LTVE_SPHERE] = {SPACE_SPHERE, CALENDAR_STANDARD},
        [LTVE_PLANE_METRES] = {SPACE_METRES, CALENDAR_STANDARD},
        [LTVE_PLANE_KILOMETRES] = {SPACE_KILOMETRES, CALENDAR_STANDARD},
        [LTVE_PLANE_UNITLESS] = {SPACE_UNITLESS, CALENDAR_NONE}};
    if ((size_t)space >= COUNT_OF(systems))
        return FAIL(error, LTVE_USAGE, "%d is not an ltve_space", (int)space);
    *system = systems[space];
    return LTVE_OK;
}

static ltve_status begin_velocity(api_call *call, ltve_velocity **velocity)
{
    api_enter(call);
    if (!velocity)
        return FAIL(&call->error, LTVE_USAGE, "there is nowhere to put the velocity");
    *velocity = calloc(1, sizeof **velocity);
    return *velocity ? LTVE_OK : FAIL_MEMORY(&call->error);
}

static ltve_status end_velocity(api_call *call, ltve_status status, ltve_velocity **velocity,
                                ltve_error *error)
{
    if (status != LTVE_OK && velocity) {
        ltve_velocity_free(*velocity);
        *velocity = NULL;
    }
    return api_leave(call, status, error);
}

static ltve_status open_files(const char *const *paths, size_t path_count,
                              const ltve_file_options *given, ltve_velocity *velocity,
                              ltve_error *error)
{
    ltve_file_options options;
    TRY(api_read_struct(given, SIZE_THROUGH(ltve_file_options, depth), &options, sizeof options,
                        error));
    for (size_t i = 0; i == 0 || i < path_count; i++)
        if (!paths || !path_count || !paths[i])
            return FAIL(error, LTVE_USAGE, "a path is missing");
    settings reader = settings_defaults();
    reader.u = options.u_name;
    reader.v = options.v_name;
    reader.velocity_units = options.velocity_units;
    reader.depth = (optional_number){options.depth != NULL, options.depth ? *options.depth : 0};
    TRY(dataset_open(paths, path_count, &reader, NULL, &velocity->input.data, error));
    velocity->system = velocity->input.data->system;
    return LTVE_OK;
}

ltve_status ltve_velocity_from_files(const char *const *paths, size_t path_count,
                                     const ltve_file_options *options, ltve_velocity **velocity,
                                     ltve_error *error)
{
    api_call call;
    ltve_status status = begin_velocity(&call, velocity);
    if (status == LTVE_OK)
        status = open_files(paths, path_count, options, *velocity, &call.error);
    return end_velocity(&call, status, velocity, error);
}

static ltve_status open_arrays(const ltve_arrays *given, ltve_velocity *velocity, ltve_error *error)
{
    ltve_arrays arrays;
    TRY(api_read_struct(given, SIZE_THROUGH(ltve_arrays, v), &arrays, sizeof arrays, error));
    TRY(system_of(arrays.space, &velocity->system, error));
    return array_currents_open(&arrays, velocity->system, &velocity->input.data, error);
}

ltve_status ltve_velocity_from_arrays(const ltve_arrays *arrays, ltve_velocity **velocity,
                                      ltve_error *error)
{
    api_call call;
    ltve_status status = begin_velocity(&call, velocity);
    if (status == LTVE_OK)
        status = open_arrays(arrays, *velocity, &call.error);
    return end_velocity(&call, status, velocity, error);
}

static ltve_status function_rates(void *context, const point_batch *batch, ltve_error *error)
{
    const ltve_velocity *velocity = context;
    space_kind space = velocity->system.space;
    for (size_t i = 0; i < batch->count; i++) /* so that a point left unset is noticed */
        batch->x_rate[i] = batch->y_rate[i] = NAN;
    if (velocity->function(velocity->context, batch->time, batch->count, batch->x, batch->y,
                           batch->x_rate, batch->y_rate))
        return FAIL(error, LTVE_CANCELLED, "the velocity function asked to stop");
    for (size_t i = 0; i < batch->count; i++) {
        if (!isfinite(batch->x_rate[i]) || !isfinite(batch->y_rate[i]))
            return FAIL(error, LTVE_BAD_INPUT,
                        "the velocity function gave no finite value at %g,%g and time %g",
                        batch->x[i], batch->y[i], batch->time);
        double latitude = space == SPACE_SPHERE ? fmin(fabs(batch->y[i]), LATITUDE_LIMIT) : 0;
        batch->x_rate[i] /= metres_per_unit(space) * cos(latitude * RADIANS_PER_DEGREE);
        batch->y_rate[i] /= metres_per_unit(space);
    }
    return LTVE_OK;
}

static ltve_status adopt_function(ltve_space space, ltve_velocity_function *function, void *context,
                                  ltve_velocity *velocity, ltve_error *error)
{
    if (!function)
        return FAIL(error, LTVE_USAGE, "the velocity function is missing");
    TRY(system_of(space, &velocity->system, error));
    velocity->function = function;
    velocity->context = context;
    velocity->formula =
        (flow_formula){.name = "function", .system = velocity->system, .context = velocity};
    for (size_t level = 0; level < SIMD_LEVELS; level++)
        velocity->formula.rates[level] = function_rates;
    velocity->input.formula = &velocity->formula;
    return LTVE_OK;
}

ltve_status ltve_velocity_from_function(ltve_space space, ltve_velocity_function *function,
                                        void *context, ltve_velocity **velocity, ltve_error *error)
{
    api_call call;
    ltve_status status = begin_velocity(&call, velocity);
    if (status == LTVE_OK)
        status = adopt_function(space, function, context, *velocity, &call.error);
    return end_velocity(&call, status, velocity, error);
}

static ltve_status time_of(const ltve_velocity *velocity, const char *date, double *time,
                           ltve_error *error)
{
    if (!velocity || !date || !time)
        return FAIL(error, LTVE_USAGE,
                    "a velocity, a date and a place for the time are all needed");
    moment when;
    TRY(parse_moment(date, &when, error));
    return moment_resolve(when, velocity->system.calendar, "the date", time, error);
}

ltve_status ltve_velocity_time(const ltve_velocity *velocity, const char *date, double *time,
                               ltve_error *error)
{
    api_call call;
    api_enter(&call);
    return api_leave(&call, time_of(velocity, date, time, &call.error), error);
}

void ltve_velocity_free(ltve_velocity *velocity)
{
    if (velocity && velocity->input.data)
        velocity->input.data->close(velocity->input.data);
    free(velocity);
}
