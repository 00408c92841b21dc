/* Fitting a chart to the nodes of a part. */
#include "grid/chart/surface.h"

#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"

#define MOST_NODES 5e8 /* offsets within the spline are held in 32 bits */
#define BYTES_PER_NODE 110.0

/* Steps either side of a node that differ by more than their mean: a turn of 60 degrees, or a
 * threefold stretch. Models move seas apart with such jumps, on land. */
static bool is_torn(const double *node, ptrdiff_t stride, size_t depth)
{
    double before = 0, after = 0, bend = 0;
    for (size_t axis = 0; axis < depth; axis++, node++) {
        double in = node[0] - node[-stride], out = node[stride] - node[0];
        before += in * in;
        after += out * out;
        bend += (out - in) * (out - in);
    }
    return 2 * bend > before + after;
}

static bool fit_positions(chart *map, const double *x, const double *y)
{
    lattice_spline *spline = &map->spline;
    const ptrdiff_t columns = (ptrdiff_t)spline->count[0], rows = (ptrdiff_t)spline->count[1];
    uint8_t *torn = calloc(spline->count[0], spline->count[1]);
    bool fitted = lattice_spline_allocate(spline) && torn;
    for (ptrdiff_t j = 0; fitted && j < rows; j++)
        for (ptrdiff_t i = 0; i < columns; i++, x++, y++) {
            double *node = lattice_at(spline, i, j);
            node[0] = *x;
            node[1] = *y;
            if (spline->depth == 3) {
                *(euclidean_point *)node = euclidean_of(SPACE_SPHERE, *x, *y);
                map->pole_longitude = fabs(*y) == 90 ? *x : map->pole_longitude;
            }
        }
    for (ptrdiff_t j = 0; fitted && j < rows; j++)
        for (ptrdiff_t i = 0; i < columns; i++) {
            const double *node = lattice_at(spline, i, j);
            bool along_x =
                     i && i + 1 < columns && is_torn(node, (ptrdiff_t)spline->depth, spline->depth),
                 along_y = j && j + 1 < rows &&
                           is_torn(node, (ptrdiff_t)lattice_pitch(spline), spline->depth);
            torn[j * columns + i] = (uint8_t)(along_x + 2 * along_y);
        }
    fitted = fitted && lattice_spline_fit(spline, torn);
    free(torn);
    return fitted;
}

static void find_edge_slopes(chart *map)
{
    const lattice_spline *spline = &map->spline;
    const size_t own[] = {map->layout.part.nodes.columns, map->layout.part.nodes.rows};
    for (size_t axis = 0; axis < 2; axis++)
        for (size_t high = 0; high < 2; high++)
            for (size_t i = 0; i < own[!axis]; i++) {
                ptrdiff_t along = (ptrdiff_t)i - map->first[!axis],
                          across = high ? (ptrdiff_t)spline->count[axis] - 2 : 0;
                const double *from =
                                 lattice_at(spline, axis ? along : across, axis ? across : along),
                             *to = from + (axis ? lattice_pitch(spline) : spline->depth);
                for (size_t k = 0; k < spline->depth; k++)
                    map->edge_slopes[axis][high][k] +=
                        (to[k] - from[k]) / ((double)own[!axis] * map->layout.cell);
            }
}

/* From a box in cells, whose sides along a seam or fold mean nothing. */
static box in_chart_units(const chart_layout *layout, box cells)
{
    const model_part *part = &layout->part;
    double fold = (double)part->fold[1], cell = layout->cell;
    return (box){part->periodic ? -INFINITY : cells.west * cell,
                 part->periodic ? INFINITY : cells.east * cell,
                 (part->fold_side < 0 ? fold - cells.north : cells.south) * cell,
                 (part->fold_side > 0 ? fold - cells.south : cells.north) * cell};
}

static void place_edges(chart *map)
{
    chart_layout *layout = &map->layout;
    const model_part *part = &layout->part;
    double low[] = {0, 0}, high[] = {(double)part->nodes.columns - 1, (double)part->nodes.rows - 1};
    layout->cell = part->periodic ? 360 / (double)part->nodes.columns : 1;
    map->covered = in_chart_units(layout, (box){-1, high[0] + 1, -1, high[1] + 1});
    for (part_array array = PART_U; array <= PART_V; array++)
        for (size_t axis = 0; axis < 2; axis++) {
            point_window own = part_window(part, array);
            double first = (double)own.first[axis] + part_offset(part, array, axis);
            low[axis] = fmax(first, low[axis]);
            high[axis] = fmin(first + (double)own.count[axis] - 1, high[axis]);
        }
    double more = part_is_staggered(part) ? 0.25 : 0; /* as far as the plane's nodes go */
    layout->edges =
        in_chart_units(layout, (box){low[0] - more, high[0] + more, low[1] - more, high[1] + more});
}

/* `room` holds four arrays of the widened window. */
static ltve_status build(chart *map, point_window wide, double *room, ltve_error *error)
{
    chart_layout *layout = &map->layout;
    const model_part *part = &layout->part;
    const point_window own = part_window(part, PART_X);
    const size_t count = window_size(wide);
    double *x = room, *y = x + count, *unwrapped = y + count, *water = unwrapped + count;
    const node_lattice nodes = {own.count[0], own.count[1], x, y, layout->space == SPACE_SPHERE};
    TRY(part_read_positions(part, own, x, y, error));
    TRY(part_read(part, PART_WATER, 0, own, water, own.count[0], error));
    layout->outline = lattice_outline(nodes, part->periodic, unwrapped);
    layout->outline.folded = part->fold_side != 0;
    if (!(layout->outline.cell > 0))
        return FAIL(error, LTVE_BAD_INPUT,
                    "most cells of the model's grid have no size: its coordinates are damaged");
    if (!bins_fill(&map->bins, nodes, &layout->outline, water))
        return FAIL_MEMORY(error);
    if (part->periodic)
        TRY(part_read_positions(part, wide, unwrapped, y, error));
    map->spline = (lattice_spline){{wide.count[0], wide.count[1]}, layout->outline.flat ? 2 : 3, 0};
    map->first[0] = wide.first[0];
    map->first[1] = wide.first[1];
    if (!fit_positions(map, unwrapped, y))
        return FAIL_MEMORY(error);
    place_edges(map);
    find_edge_slopes(map);
    return LTVE_OK;
}

ltve_status chart_open(const model_part *part, chart **opened, ltve_error *error)
{
    const point_window wide = part_widen(part, PART_X, part_window(part, PART_X), SPLINE_REACH);
    const double nodes = (double)wide.count[0] * (double)wide.count[1];
    if (nodes > MOST_NODES)
        return FAIL(error, LTVE_TOO_LARGE,
                    "the domain has %.3g nodes, past the limit of %g; choose a smaller --domain",
                    nodes, MOST_NODES);
    TRY(require_memory(nodes * BYTES_PER_NODE, "the model's grid", "choose a smaller --domain",
                       error));
    chart *map = calloc(1, sizeof *map);
    double *room = allocate_doubles(4 * window_size(wide));
    ltve_status status = map && room ? simd_select(&map->level, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK) {
        map->layout = (chart_layout){.part = *part, .space = part->data->system.space};
        status = build(map, wide, room, error);
    }
    free(room);
    if (status == LTVE_OK)
        *opened = map;
    else
        chart_close(map);
    return status;
}

void chart_close(chart *map)
{
    if (!map)
        return;
    bins_release(&map->bins);
    free(map->spline.values);
    free(map);
}
