#include <stdlib.h>

#include "grid/chart/surface.h"

#define BIN_CELLS 1.5
#define MOST_BINS_PER_NODE 2.0
#define SPARE_CELLS 2 /* round the extent, which is that of the nodes */

static size_t bin_along(const node_bins *bins, size_t axis, double position)
{
    double bin = (position - bins->origin[axis]) * bins->per_unit[axis];
    return bin > 0 ? bin < (double)bins->count[axis] ? (size_t)bin : bins->count[axis] - 1 : 0;
}

static double middle_of(const node_bins *bins)
{
    return bins->origin[0] + (double)bins->count[0] / bins->per_unit[0] / 2;
}

static void lay_out(node_bins *bins, node_lattice nodes, const grid_outline *outline)
{
    const box extent = outline->extent;
    double latitude = fmax(0, fmax(extent.south, -extent.north));
    double narrowing = nodes.sphere ? cos(latitude * RADIANS_PER_DEGREE) : 1;
    double spare = SPARE_CELLS * outline->cell;
    double spans[] = {extent.east - extent.west + 2 * spare / narrowing,
                      extent.north - extent.south + 2 * spare};
    spans[0] = nodes.sphere ? fmin(spans[0], 360) : spans[0];
    double most = MOST_BINS_PER_NODE * (double)(nodes.columns * nodes.rows);
    double side = fmax(BIN_CELLS * outline->cell, sqrt(spans[0] * narrowing * spans[1] / most));
    bins->origin[0] = (extent.west + extent.east - spans[0]) / 2;
    bins->origin[1] = extent.south - spare;
    for (size_t axis = 0; axis < 2; axis++) {
        bins->count[axis] = (size_t)fmin(ceil(spans[axis] * (axis ? 1 : narrowing) / side), most);
        bins->per_unit[axis] = (double)bins->count[axis] / spans[axis];
    }
}

/* Advances the end of each bin that the box meets, and stores the node if there is room by now. */
static void enter(node_bins *bins, box cell, struct binned_node node)
{
    size_t west = bin_along(bins, 0, cell.west), east = bin_along(bins, 0, cell.east);
    size_t north = bin_along(bins, 1, cell.north);
    for (size_t row = bin_along(bins, 1, cell.south); row <= north; row++)
        for (size_t column = west; column <= east; column++) {
            size_t entry = bins->ends[row * bins->count[0] + column]++;
            if (bins->nodes)
                bins->nodes[entry] = node;
        }
}

static void enter_all(node_bins *bins, node_lattice nodes, const double *water)
{
    const double middle = middle_of(bins);
    for (size_t row = 0; row < nodes.rows; row++)
        for (size_t column = 0; column < nodes.columns; column++, water++) {
            struct binned_node node = {(uint32_t)column, row & INT32_MAX, !isnan(*water)};
            box cell = lattice_cell_box(nodes, column, row);
            double x = (cell.west + cell.east) / 2;
            double shift = nodes.sphere ? longitude_near(x, middle) - x : 0;
            cell = (box){cell.west + shift, cell.east + shift, cell.south, cell.north};
            enter(bins, cell, node);
            shift = cell.east > middle + 180 ? -360 : cell.west < middle - 180 ? 360 : 0;
            if (nodes.sphere && shift != 0)
                enter(bins, (box){cell.west + shift, cell.east + shift, cell.south, cell.north},
                      node);
        }
}

bool bins_fill(node_bins *bins, node_lattice nodes, const grid_outline *outline,
               const double *water)
{
    lay_out(bins, nodes, outline);
    size_t count = bins->count[0] * bins->count[1], total = 0;
    if (!(bins->ends = calloc(count, sizeof *bins->ends)))
        return false;
    enter_all(bins, nodes, water);
    for (size_t bin = 0; bin < count; bin++) {
        size_t own = bins->ends[bin];
        bins->ends[bin] = total;
        total += own;
    }
    if (!(bins->nodes = calloc(total + 1, sizeof *bins->nodes)))
        return false;
    enter_all(bins, nodes, water);
    return true;
}

void bins_release(node_bins *bins)
{
    free(bins->ends);
    free(bins->nodes);
}

size_t bins_find(const node_bins *bins, bool sphere, double x, double y,
                 const struct binned_node **nodes)
{
    x = sphere ? longitude_near(x, middle_of(bins)) : x;
    size_t bin = bin_along(bins, 1, y) * bins->count[0] + bin_along(bins, 0, x);
    size_t first = bin ? bins->ends[bin - 1] : 0;
    *nodes = bins->nodes + first;
    return bins->ends[bin] - first;
}
