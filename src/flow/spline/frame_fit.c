#include "flow/spline/frame_fit.h"

#include <math.h>
#include <string.h>

/* Rows fitted along x at once. They are transposed so that each lies in a pair of vector lanes. */
enum { ROW_GROUP = 32, GROUP_LINE = 2 * ROW_GROUP };

/* Lines are an odd number of cache lines apart, so that they do not compete for cache sets. */
enum { STRIP_PITCH = 2 * BLOCK_SIDE + WIDEST_LANES, GROUP_PITCH = GROUP_LINE + WIDEST_LANES };
enum { MOST_SUPPORT = BLOCK_SIDE + 2 * LONGEST_REACH + 1 };

ltve_status spline_plane_init(spline_plane *plane, const grid_domain *domain, bool single,
                              ltve_error *error)
{
    *plane = (spline_plane){.value_size = single ? sizeof(float) : sizeof(double)};
    TRY(spline_axis_init(&plane->x, domain->x, domain->periodic ? 360 : 0, single, error));
    TRY(spline_axis_init(&plane->y, domain->y, 0, single, error));
    plane->across = divide_up(plane->x.coefficient_count, BLOCK_SIDE);
    plane->down = divide_up(plane->y.coefficient_count, BLOCK_SIDE);
    plane->patches_across = divide_up(plane->x.coefficient_count, PATCH_COLUMNS);
    plane->patches_down = divide_up(plane->y.coefficient_count, PATCH_ROWS);
    size_t per_double = sizeof(double) / plane->value_size;
    plane->pitch =
        cache_friendly_pitch(2 * plane->patches_across * PATCH_COLUMNS / per_double) * per_double;
    return LTVE_OK;
}

void spline_plane_release(spline_plane *plane)
{
    spline_axis_release(&plane->x);
    spline_axis_release(&plane->y);
}

size_t frame_fit_room(node_range range)
{
    return (range.rows + BLOCK_SIDE) * STRIP_PITCH +
           (size_t)(MOST_SUPPORT + BLOCK_SIDE) * GROUP_PITCH;
}

static void point_at_lines(void **lines, size_t count, double *first, size_t pitch)
{
    for (size_t i = 0; i < count; i++)
        lines[i] = first + i * pitch;
}

static combine_kernel *const combine[] = {KERNEL_VARIANTS(combine_doubles)};

/* Fills strip[row][STRIP_PITCH] with the coefficients along x of the domain's `rows`. */
static void fit_rows(const spline_plane *plane, simd_level level, const frame_values *values,
                     index_span columns, index_span rows, double *group, double *strip)
{
    const node_range range = values->range;
    const index_span support = spline_axis_support(&plane->x, columns);
    void *lines[MOST_SUPPORT + BLOCK_SIDE];
    point_at_lines(lines, support.count + columns.count, group, GROUP_PITCH);
    const double *results = group + support.count * GROUP_PITCH;
    for (size_t done = 0; done < rows.count;
         done += ROW_GROUP, strip += (size_t)ROW_GROUP * STRIP_PITCH) {
        size_t count = smaller_size(rows.count - done, ROW_GROUP), padded = pad_to_lanes(2 * count);
        size_t first = (rows.first + done - range.first_row) * range.columns;
        for (size_t i = 0; i < support.count; i++) {
            size_t at = first + column_within(range, support.first + i, plane->x.node_count);
            double *line = group + i * GROUP_PITCH;
            for (size_t row = 0; row < count; row++, at += range.columns) {
                line[2 * row] = values->u[at];
                line[2 * row + 1] = values->v[at];
            }
            memset(line + 2 * count, 0, (padded - 2 * count) * sizeof *line);
        }
        spline_axis_fit(&plane->x, combine[level], columns, (const void *const *)lines,
                        padded * sizeof(double), lines + support.count);
        for (size_t row = 0; row < count; row++) {
            double *line = strip + row * STRIP_PITCH;
            for (size_t c = 0; c < columns.count; c++)
                memcpy(line + 2 * c, results + c * GROUP_PITCH + 2 * row, 2 * sizeof *line);
            memset(line + 2 * columns.count, 0, 2 * (BLOCK_SIDE - columns.count) * sizeof *line);
        }
    }
}

static void store_block(const spline_plane *plane, size_t index, const double *fitted, size_t rows,
                        void *block)
{
    size_t pitch = block_pitch(plane, index), filled = rows * pitch * plane->value_size;
    for (size_t row = 0; row < rows; row++, fitted += STRIP_PITCH)
        if (plane_is_single(plane)) {
            float *line = (float *)block + row * pitch;
#pragma omp simd
            for (size_t i = 0; i < pitch; i++)
                line[i] = (float)fitted[i];
        } else {
            memcpy((double *)block + row * pitch, fitted, pitch * sizeof *fitted);
        }
    memset((char *)block + filled, 0, block_bytes(plane, index) - filled);
}

void frame_fit(const spline_plane *plane, simd_level level, const frame_values *values,
               size_t block_column, index_span places, void *const *blocks, double *room)
{
    const spline_axis *y = &plane->y;
    index_span all = {places.first * BLOCK_SIDE, places.count * BLOCK_SIDE};
    all.count = smaller_size(all.count, y->coefficient_count - all.first);
    const index_span rows = spline_axis_support(y, all);
    double *fitted = room + rows.count * STRIP_PITCH,
           *group = fitted + (size_t)BLOCK_SIDE * STRIP_PITCH;
    fit_rows(plane, level, values, block_span(block_column, plane->x.coefficient_count), rows,
             group, room);
    for (size_t i = 0; i < places.count; i++) {
        if (!blocks[i])
            continue;
        size_t index = (places.first + i) * plane->across + block_column;
        const index_span own = block_span(places.first + i, y->coefficient_count);
        const index_span support = spline_axis_support(y, own);
        void *lines[MOST_SUPPORT], *results[BLOCK_SIDE];
        point_at_lines(lines, support.count, room + (support.first - rows.first) * STRIP_PITCH,
                       STRIP_PITCH);
        point_at_lines(results, own.count, fitted, STRIP_PITCH);
        spline_axis_fit(y, combine[level], own, (const void *const *)lines,
                        block_pitch(plane, index) * sizeof(double), results);
        store_block(plane, index, fitted, own.count, blocks[i]);
    }
}
