/* Reading a part's arrays: its windows become rectangles of what is stored. */
#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "grid/chart/part.h"

static component_points points_of(const model_part *part, part_array array)
{
    const model_grid *grid = part->data->model;
    return array <= PART_V ? grid->points[array]
                           : (component_points){0, 0, grid->columns, grid->rows};
}

double part_offset(const model_part *part, part_array array, size_t axis)
{
    return axis ? points_of(part, array).y : points_of(part, array).x;
}

/* The index of a point's image beyond the fold is this less its own. */
static ptrdiff_t mirror_sum(const model_part *part, part_array array, size_t axis)
{
    return part->fold[axis] - lround(2 * part_offset(part, array, axis));
}

static void limit(point_window *window, size_t axis, ptrdiff_t first, ptrdiff_t end)
{
    ptrdiff_t own_end = window->first[axis] + (ptrdiff_t)window->count[axis];
    window->first[axis] = window->first[axis] > first ? window->first[axis] : first;
    window->count[axis] = (size_t)((own_end < end ? own_end : end) - window->first[axis]);
}

point_window part_window(const model_part *part, part_array array)
{
    const component_points points = points_of(part, array);
    const node_range nodes = part->nodes;
    point_window window = {{-(points.x > 0), -(points.y > 0)},
                           {nodes.columns + (points.x != 0), nodes.rows + (points.y != 0)}};
    if (part->periodic)
        limit(&window, 0, 0, (ptrdiff_t)nodes.columns);
    if (!part->seams.period)
        limit(&window, 0, -(ptrdiff_t)nodes.first_column,
              (ptrdiff_t)(points.columns - nodes.first_column));
    limit(&window, 1, -(ptrdiff_t)nodes.first_row, (ptrdiff_t)(points.rows - nodes.first_row));
    return window;
}

point_window part_widen(const model_part *part, part_array array, point_window window,
                        size_t margin)
{
    const point_window own = part_window(part, array);
    for (size_t axis = 0; axis < 2; axis++) {
        window.first[axis] -= (ptrdiff_t)margin;
        window.count[axis] += 2 * margin;
    }
    if (!part->periodic)
        limit(&window, 0, own.first[0], own.first[0] + (ptrdiff_t)own.count[0]);
    ptrdiff_t first = own.first[1], last = first + (ptrdiff_t)own.count[1] - 1;
    ptrdiff_t sum = mirror_sum(part, array, 1);
    limit(&window, 1, part->fold_side < 0 ? sum - last : first,
          (part->fold_side > 0 ? sum - first : last) + 1);
    return window;
}

static ltve_status read_stored(const model_part *part, part_array array, size_t frame,
                               node_range range, double *values, ltve_error *error)
{
    currents *data = part->data;
    const model_grid *grid = data->model;
    if (array <= PART_V)
        return grid->read_component(data, frame, array, range, values, error);
    size_t count = range.columns * range.rows;
    if (array != PART_WATER) {
        const double *line = (array == PART_X ? grid->x : grid->y) + range.first_column;
        for (size_t row = 0; row < range.rows; row++)
            for (size_t i = 0; i < range.columns; i++)
                *values++ = line[(range.first_row + row) * grid->columns + i];
        return LTVE_OK;
    }
    uint8_t *land = calloc(count, 1);
    ltve_status status = land ? data->read_land(data, range, land, error) : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++)
        values[i] = land[i] ? NAN : 0;
    free(land);
    return status;
}

#define NOT_STORED SIZE_MAX

/* Where the window's columns or rows are stored, or else their images beyond the fold. */
static void find_stored(const model_part *part, part_array array, point_window window, size_t axis,
                        bool mirrored, size_t *stored)
{
    const component_points points = points_of(part, array);
    const ptrdiff_t period = (ptrdiff_t)part->seams.period, sum = mirror_sum(part, array, axis),
                    turn_start = (ptrdiff_t)part->seams.first_column,
                    count = (ptrdiff_t)(axis ? points.rows : points.columns);
    for (size_t i = 0; i < window.count[axis]; i++) {
        ptrdiff_t own = window.first[axis] + (ptrdiff_t)i;
        ptrdiff_t index = (mirrored ? sum - own : own) +
                          (ptrdiff_t)(axis ? part->nodes.first_row : part->nodes.first_column);
        if (axis == 0 && period)
            index = turn_start + ((index - turn_start) % period + period) % period;
        ptrdiff_t past_fold = axis ? part->fold_side * (2 * own - sum) : 0;
        bool wanted = mirrored ? past_fold >= 0 : past_fold <= 0;
        stored[i] = wanted && index >= 0 && index < count ? (size_t)index : NOT_STORED;
    }
}

static size_t span_of(const size_t *stored, size_t count, size_t *first)
{
    size_t end = 0;
    *first = NOT_STORED;
    for (size_t i = 0; i < count; i++)
        if (stored[i] != NOT_STORED) {
            *first = smaller_size(stored[i], *first);
            end = larger_size(stored[i] + 1, end);
        }
    return end ? end - *first : 0;
}

/* Fills in those of `values` that are still NaN. A row along the fold holds each place twice, and
 * some models mask one half of it. */
static ltve_status read_side(const model_part *part, part_array array, size_t frame,
                             point_window window, bool mirrored, size_t *columns, double *values,
                             size_t pitch, ltve_error *error)
{
    size_t *rows = columns + window.count[0];
    find_stored(part, array, window, 0, mirrored, columns);
    find_stored(part, array, window, 1, mirrored, rows);
    node_range range;
    range.columns = span_of(columns, window.count[0], &range.first_column);
    range.rows = span_of(rows, window.count[1], &range.first_row);
    if (!range.columns || !range.rows)
        return LTVE_OK;
    double *stored = allocate_doubles(range.columns * range.rows);
    ltve_status status =
        stored ? read_stored(part, array, frame, range, stored, error) : FAIL_MEMORY(error);
    bool turns = mirrored && array <= PART_V && part->data->model->axes != COMPONENTS_EAST_NORTH;
    double sign = turns ? -1 : 1;
    for (size_t j = 0; status == LTVE_OK && j < window.count[1]; j++, values += pitch)
        for (size_t i = 0; rows[j] != NOT_STORED && i < window.count[0]; i++)
            if (columns[i] != NOT_STORED && isnan(values[i]))
                values[i] = sign * stored[(rows[j] - range.first_row) * range.columns + columns[i] -
                                          range.first_column];
    free(stored);
    return status;
}

ltve_status part_read(const model_part *part, part_array array, size_t frame, point_window window,
                      double *values, size_t pitch, ltve_error *error)
{
    for (size_t j = 0; j < window.count[1]; j++)
        for (size_t i = 0; i < window.count[0]; i++)
            values[j * pitch + i] = NAN;
    size_t *indices = calloc(window.count[0] + window.count[1], sizeof *indices);
    ltve_status status = indices ? LTVE_OK : FAIL_MEMORY(error);
    for (int mirrored = 0; status == LTVE_OK && mirrored <= (part->fold_side != 0); mirrored++)
        status = read_side(part, array, frame, window, mirrored, indices, values, pitch, error);
    free(indices);
    return status;
}

ltve_status part_read_positions(const model_part *part, point_window window, double *x, double *y,
                                ltve_error *error)
{
    TRY(part_read(part, PART_X, 0, window, x, window.count[0], error));
    return part_read(part, PART_Y, 0, window, y, window.count[0], error);
}
