#include "grid/chart/outline.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/sizes.h"
#include "grid/chart/part.h"

#define FLAT_STEP 5.0      /* degrees of longitude between neighbours */
#define FLAT_LATITUDE 85.0 /* degrees */
#define CELL_RADIUS 0.6    /* of its diagonal: a half, and some to spare */
enum { SAMPLED_LINES = 48 };

static double narrowing_at(node_lattice nodes, size_t node)
{
    return nodes.sphere ? cos(nodes.y[node] * RADIANS_PER_DEGREE) : 1;
}

/* To the nearer of the node's two neighbours along one axis, since the other may be across a jump.
 */
static double squared_step(node_lattice nodes, size_t node, double narrowing, size_t stride,
                           size_t index, size_t count)
{
    const size_t others[] = {index ? node - stride : node + stride,
                             index + 1 < count ? node + stride : node - stride};
    double least = INFINITY;
    for (size_t i = 0; i < 2; i++) {
        double dx = nodes.x[others[i]] - nodes.x[node], dy = nodes.y[others[i]] - nodes.y[node];
        dx = (nodes.sphere && fabs(dx) > 180 ? longitude_near(dx, 0) : dx) * narrowing;
        least = dx * dx + dy * dy < least ? dx * dx + dy * dy : least;
    }
    return least;
}

box lattice_cell_box(node_lattice nodes, size_t column, size_t row)
{
    size_t node = row * nodes.columns + column;
    double narrowing = narrowing_at(nodes, node), x = nodes.x[node], y = nodes.y[node];
    double radius =
        CELL_RADIUS * sqrt(squared_step(nodes, node, narrowing, 1, column, nodes.columns) +
                           squared_step(nodes, node, narrowing, nodes.columns, row, nodes.rows));
    double half_width = nodes.sphere && fabs(y) + 2 * radius > 90 ? 180 : radius / narrowing;
    return (box){x - half_width, x + half_width, y - radius, y + radius};
}

static double round_number_near(double size)
{
    static const double tenths[] = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100};
    double power = floor(log10(size)) - 1, digits = size / pow(10, power);
    size_t i = 0;
    while (i + 1 < COUNT_OF(tenths) && digits * digits > tenths[i] * tenths[i + 1])
        i++;
    return power < 0 ? tenths[i] / pow(10, -power) : tenths[i] * pow(10, power);
}

static double typical_cell(node_lattice nodes)
{
    double sides[SAMPLED_LINES * SAMPLED_LINES];
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        size_t column = i % SAMPLED_LINES * nodes.columns / SAMPLED_LINES,
               row = i / SAMPLED_LINES * nodes.rows / SAMPLED_LINES;
        size_t node = row * nodes.columns + column;
        double narrowing = narrowing_at(nodes, node);
        sides[i] = pow(squared_step(nodes, node, narrowing, 1, column, nodes.columns) *
                           squared_step(nodes, node, narrowing, nodes.columns, row, nodes.rows),
                       0.25);
    }
    double median = gsl_stats_median(sides, 1, COUNT_OF(sides));
    return median > 0 ? round_number_near(median) : 0;
}

/* Unwraps down the first column and along each row. Returns the widest step between neighbours,
 * which passes 180 degrees only where the rows go either side of a pole. */
static double unwrap(node_lattice nodes, double *x)
{
    double widest = 0;
    x[0] = nodes.x[0];
    for (size_t row = 0, node = 0; row < nodes.rows; row++)
        for (size_t column = 0; column < nodes.columns; column++, node++) {
            double below = row ? x[node - nodes.columns] : NAN,
                   before = column ? x[node - 1] : x[row ? node - nodes.columns : 0];
            x[node] = nodes.sphere ? longitude_near(nodes.x[node], before) : nodes.x[node];
            widest = fabs(x[node] - before) > widest ? fabs(x[node] - before) : widest;
            widest = fabs(x[node] - below) > widest ? fabs(x[node] - below) : widest;
        }
    return widest;
}

grid_outline lattice_outline(node_lattice nodes, bool periodic, double *unwrapped)
{
    size_t count = nodes.columns * nodes.rows;
    double widest = unwrap(nodes, unwrapped);
    grid_outline outline = {.cell = typical_cell(nodes), .periodic = periodic, .flat = true};
    box *extent = &outline.extent;
    gsl_stats_minmax(&extent->west, &extent->east, unwrapped, 1, count);
    gsl_stats_minmax(&extent->south, &extent->north, nodes.y, 1, count);
    if (!nodes.sphere)
        return outline;
    outline.flat =
        !periodic && widest < FLAT_STEP && fmax(extent->north, -extent->south) < FLAT_LATITUDE;
    /* The western edge follows the file: from 0 if it has no negative longitude, or from -180. */
    double lowest = gsl_stats_min(nodes.x, 1, count) < 0 ? -180 : 0;
    double span = extent->east - extent->west;
    if (widest > 180 || span > (periodic ? 180 : 360)) {
        *extent = (box){lowest, lowest + 360, extent->south, extent->north};
        outline.flat = false;
        return outline;
    }
    double shift = -360 * floor((extent->west - lowest) / 360);
    for (size_t node = 0; node < count; node++)
        unwrapped[node] += shift;
    extent->west += shift;
    extent->east += shift;
    return outline;
}

ltve_status model_outline(currents *data, grid_outline *outline, ltve_error *error)
{
    model_part part;
    TRY(part_select(data, NULL, &part, error));
    point_window own = part_window(&part, PART_X);
    size_t count = window_size(own);
    double *x = calloc(3 * count, sizeof *x);
    if (!x)
        return FAIL_MEMORY(error);
    ltve_status status = part_read_positions(&part, own, x, x + count, error);
    node_lattice nodes = {own.count[0], own.count[1], x, x + count,
                          data->system.space == SPACE_SPHERE};
    if (status == LTVE_OK)
        *outline = lattice_outline(nodes, part.periodic, x + 2 * count);
    outline->folded = part.fold_side != 0;
    free(x);
    return status;
}
