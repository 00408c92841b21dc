#include "api/array_currents.h"

#include <math.h>
#include <stdlib.h>

#include "grid/axis.h"
#include "read/speeds.h"

typedef struct {
    currents base;
    ltve_arrays arrays;
    mapped_axis x, y;
    double *times;
} array_currents;

static ltve_status read_frame(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    const array_currents *data = (const array_currents *)self;
    const ltve_arrays *arrays = &data->arrays;
    size_t count = range.rows * range.columns, flawed = count;
    for (size_t row = 0, i = 0; row < range.rows; row++) {
        size_t line =
            (frame * arrays->y_count + data->y.stored[range.first_row + row]) * arrays->x_count;
        for (size_t column = 0; column < range.columns; column++, i++) {
            size_t at = line + data->x.stored[(range.first_column + column) % self->x.count];
            bool missing = isnan(arrays->u[at]) || isnan(arrays->v[at]);
            u[i] = missing ? NAN : arrays->u[at];
            v[i] = missing ? NAN : arrays->v[at];
            flawed = isinf(u[i]) || isinf(v[i]) ? i : flawed;
        }
    }
    if (flawed == count && self->system.space != SPACE_UNITLESS)
        flawed = speeds_screen(u, v, count, true);
    if (flawed < count)
        return FAIL(error, LTVE_BAD_INPUT,
                    "frame %zu of the velocity arrays holds u = %g, v = %g, which is no velocity; "
                    "mark land with NaN",
                    frame, u[flawed], v[flawed]);
    return LTVE_OK;
}

static ltve_status read_no_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    (void)self;
    (void)range;
    (void)land;
    (void)error;
    return LTVE_OK;
}

static void close_arrays(currents *self)
{
    array_currents *data = (array_currents *)self;
    axis_release(&data->x);
    axis_release(&data->y);
    free(data->times);
    free(data);
}

static ltve_status read_axes(array_currents *data, bool sphere, ltve_error *error)
{
    const ltve_arrays *arrays = &data->arrays;
    if (axis_normalise(arrays->x, arrays->x_count, sphere ? AXIS_LONGITUDE : AXIS_LENGTH, &data->x,
                       error) != LTVE_OK)
        return error_prefix(error, "the array x");
    if (axis_normalise(arrays->y, arrays->y_count, sphere ? AXIS_LATITUDE : AXIS_LENGTH, &data->y,
                       error) != LTVE_OK)
        return error_prefix(error, "the array y");
    if (!(data->times = calloc(arrays->time_count, sizeof *data->times)))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < arrays->time_count; i++) {
        data->times[i] = arrays->times[i];
        if (!isfinite(data->times[i]) || (i && !(data->times[i] > data->times[i - 1])))
            return FAIL(error, LTVE_BAD_INPUT, "the array times does not rise at index %zu", i);
    }
    return LTVE_OK;
}

ltve_status array_currents_open(const ltve_arrays *arrays, coordinates system, currents **opened,
                                ltve_error *error)
{
    if (!arrays->x || !arrays->y || !arrays->times || !arrays->u || !arrays->v ||
        !arrays->time_count)
        return FAIL(error, LTVE_USAGE, "the arrays x, y, times, u and v are all needed");
    array_currents *data = calloc(1, sizeof *data);
    if (!data)
        return FAIL_MEMORY(error);
    data->arrays = *arrays;
    ltve_status status = read_axes(data, system.space == SPACE_SPHERE, error);
    data->base = (currents){.system = system,
                            .x = data->x.normal,
                            .y = data->y.normal,
                            .periodic = data->x.periodic,
                            .frame_count = arrays->time_count,
                            .times = data->times,
                            .u_name = "",
                            .v_name = "",
                            .depth = "",
                            .units = "",
                            .credit = "",
                            .read_frame = read_frame,
                            .read_land = read_no_land,
                            .close = close_arrays};
    if (status == LTVE_OK)
        *opened = &data->base;
    else
        close_arrays(&data->base);
    return status;
}
