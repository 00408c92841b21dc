#include "flow/spline/frame_fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Rows fitted along x at once. They are transposed so that each lies in a pair of vector lanes. */
enum { ROW_BLOCK = 32, BLOCK_LINE = 2 * ROW_BLOCK };

size_t frame_zero_missing(double *u, double *v, size_t count, uint8_t *missing)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        missing[i] = isnan(u[i]) != 0;
        if (missing[i]) {
            u[i] = v[i] = 0;
            total++;
        }
    }
    return total;
}

static double shortest_interval(grid_axis axis, size_t first, size_t end)
{
    double shortest = INFINITY;
    for (size_t i = first ? first : 1; i <= end && i < axis.count; i++)
        shortest = fmin(shortest, axis.nodes[i] - axis.nodes[i - 1]);
    return shortest;
}

crossing_rates frame_crossing_rates(const grid_domain *domain, space_kind space, const double *u,
                                    const double *v)
{
    /* Towards the poles cells narrow without the currents gaining finer detail. */
    const double narrowest = 0.5;
    size_t columns = domain->x.count;
    double width = shortest_interval(domain->x, 0, columns), top = 0, total = 0, moving = 0;
    for (size_t row = 0; row < domain->y.count; row++, u += columns, v += columns) {
        double narrowing = space == SPACE_SPHERE
                               ? fmax(cos(domain->y.nodes[row] * RADIANS_PER_DEGREE), narrowest)
                               : 1;
        double per_x = 1 / (width * narrowing);
        double per_y = 1 / shortest_interval(domain->y, row, row + 1);
        for (size_t i = 0; i < columns; i++) {
            double across = u[i] * per_x, along = v[i] * per_y;
            double squared = across * across + along * along;
            top = squared > top ? squared : top;
            total += squared;
            moving += squared > 0;
        }
    }
    return (crossing_rates){sqrt(top) / metres_per_unit(space),
                            sqrt(total / fmax(moving, 1)) / metres_per_unit(space)};
}

size_t frame_fit_room(const spline_plane *plane)
{
    return plane->length + (plane->x.node_count + plane->x.coefficient_count) * BLOCK_LINE;
}

static void point_at_lines(double **lines, size_t count, double *first, size_t pitch)
{
    for (size_t i = 0; i < count; i++)
        lines[i] = first + i * pitch;
}

/* Fills fitted[row][pitch] with the coefficients along x. */
static bool fit_rows(const spline_plane *plane, simd_level level, const double *u, const double *v,
                     double *block, double **lines, double *fitted)
{
    size_t columns = plane->x.node_count, outputs = plane->x.coefficient_count;
    double *results = block + columns * BLOCK_LINE;
    point_at_lines(lines, columns + outputs, block, BLOCK_LINE);
    memset(block, 0, columns * BLOCK_LINE * sizeof *block);
    for (size_t first = 0; first < plane->y.node_count; first += ROW_BLOCK) {
        size_t rows = smaller_size(plane->y.node_count - first, ROW_BLOCK);
        for (size_t column = 0; column < columns; column++)
            for (size_t row = 0; row < rows; row++) {
                block[column * BLOCK_LINE + 2 * row] = u[(first + row) * columns + column];
                block[column * BLOCK_LINE + 2 * row + 1] = v[(first + row) * columns + column];
            }
        if (!spline_axis_fit(&plane->x, level, (const double *const *)lines, 0,
                             pad_to_lanes(2 * rows), lines + columns))
            return false;
        for (size_t c = 0; c < outputs; c++)
            for (size_t row = 0; row < rows; row++)
                memcpy(fitted + (first + row) * plane->pitch + 2 * c,
                       results + c * BLOCK_LINE + 2 * row, 2 * sizeof(double));
    }
    for (size_t row = 0; row < plane->y.node_count; row++)
        memset(fitted + row * plane->pitch + 2 * outputs, 0,
               (plane->pitch - 2 * outputs) * sizeof(double));
    return true;
}

bool frame_fit(const spline_plane *plane, simd_level level, const double *u, const double *v,
               double *room, double *coefficients)
{
    size_t rows = plane->y.node_count;
    double **lines =
        calloc(2 * (plane->x.coefficient_count + plane->y.coefficient_count), sizeof *lines);
    bool fitted = lines && fit_rows(plane, level, u, v, room + plane->length, lines, room);
    if (fitted) {
        point_at_lines(lines, rows, room, plane->pitch);
        point_at_lines(lines + rows, plane->y.coefficient_count, coefficients, plane->pitch);
        fitted = spline_axis_fit(&plane->y, level, (const double *const *)lines, 0, plane->pitch,
                                 lines + rows);
    }
    free((void *)lines);
    return fitted;
}
