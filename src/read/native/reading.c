#include "read/native/reading.h"

#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/access.h"
#include "read/native/parts.h"
#include "read/overlaps.h"
#include "read/quality.h"
#include "read/speeds.h"
#include "read/valid_range.h"
#include "read/zeros.h"

/* Makes values NaN where they touch land. */
static void close_land(const native_grid *grid, int direction, node_range range, double *values)
{
    for (size_t j = 0; j < range.rows; j++)
        for (size_t i = 0; i < range.columns; i++, values++) {
            size_t n[4];
            nodes_round(grid, direction, range.first_column + i, range.first_row + j, n);
            bool closed = grid->land[n[0]] | grid->land[n[1]] | grid->land[n[2]] | grid->land[n[3]];
            *values = closed ? NAN : *values;
        }
}

/* Leaves `failed` set only where there was a value. */
static ltve_status remove_failed(survey *found, size_t frame, int direction, node_range range,
                                 double *values, uint8_t *failed, ltve_error *error)
{
    const stored_frame *stored = &found->components[direction].frames.items[frame];
    TRY(layers_mark(&found->files, stored->source->checks, stored->record, range, failed, error));
    TRY(valid_range_clear_fills(found, frame, direction, range, failed, values, error));
    size_t present = 0, failures = 0;
    for (size_t i = 0; i < range.columns * range.rows; i++) {
        failed[i] &= !isnan(values[i]);
        present += !isnan(values[i]);
        failures += failed[i];
        values[i] = failed[i] ? NAN : values[i];
    }
    quality_count(found, frame, direction, present, failures);
    return LTVE_OK;
}

static ltve_status read_checked(survey *found, size_t frame, int direction, node_range range,
                                double *values, uint8_t *failed, ltve_error *error)
{
    const native_grid *grid = found->native;
    const stored_frame *stored = &found->components[direction].frames.items[frame];
    size_t count = range.columns * range.rows;
    TRY(grid->terrain ? terrain_read(found, stored, direction, range, values, error)
                      : read_beyond_range(found, stored, range, values, error));
    close_land(grid, direction, range, values);
    if (failed)
        TRY(remove_failed(found, frame, direction, range, values, failed, error));
    TRY(valid_range_apply(found, stored, values, count, error));
    size_t point = speeds_screen_component(values, count, stored->source->may_be_wind);
    if (point < count)
        return FAIL(
            error, LTVE_BAD_INPUT, "%s: %s is %g m/s at column %zu of row %zu, " NOT_A_SPEED,
            found->files.items[stored->source->file].path, stored->source->name.text, values[point],
            range.first_column + point % range.columns, range.first_row + point / range.columns);
    TRY(zeros_apply_to_component(found, frame, direction, values, count, error));
    double sign = grid->components[direction].sign; /* positive along the indices */
    for (size_t i = 0; i < count; i++)
        values[i] = failed && failed[i] ? failed_vector() : sign * values[i];
    return LTVE_OK;
}

ltve_status native_read_component(survey *found, size_t frame, int direction, node_range range,
                                  double *values, ltve_error *error)
{
    TRY(repeats_confirm(found, direction, frame, range, error));
    uint8_t *failed = NULL;
    if (found->components[direction].frames.items[frame].source->checks &&
        !(failed = calloc(range.columns * range.rows, 1)))
        return FAIL_MEMORY(error);
    ltve_status status = read_checked(found, frame, direction, range, values, failed, error);
    free(failed);
    return status;
}

/* `counts` gets the number of values that each node has round it. */
static ltve_status read_mean(survey *found, size_t frame, int direction, node_range range,
                             double *means, uint8_t *counts, ltve_error *error)
{
    const native_grid *grid = found->native;
    node_range all = native_points(grid, direction);
    double *values = allocate_doubles(all.columns * all.rows);
    ltve_status status = values ? native_read_component(found, frame, direction, all, values, error)
                                : FAIL_MEMORY(error);
    const component_points *points = &grid->normal.points[direction];
    for (size_t n = 0; status == LTVE_OK && n < range.columns * range.rows; n++) {
        size_t x[2], y[2], present = 0;
        nodes_beside(range.first_column + n % range.columns, -points->x, all.columns, x);
        nodes_beside(range.first_row + n / range.columns, -points->y, all.rows, y);
        means[n] = 0;
        for (int corner = 0; corner < 4; corner++) {
            double value = values[y[corner / 2] * all.columns + x[corner % 2]];
            present += !isnan(value);
            means[n] += isnan(value) ? 0 : value / 4;
        }
        counts[n] += (uint8_t)present;
    }
    free(values);
    return status;
}

ltve_status native_read_means(survey *found, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    uint8_t *counts = calloc(range.columns * range.rows, 1);
    ltve_status status =
        counts ? read_mean(found, frame, EASTWARD, range, u, counts, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = read_mean(found, frame, NORTHWARD, range, v, counts, error);
    for (size_t n = 0; status == LTVE_OK && n < range.columns * range.rows; n++)
        if (!counts[n])
            u[n] = v[n] = NAN;
    free(counts);
    return status;
}
