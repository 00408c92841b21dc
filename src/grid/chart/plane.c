#include "grid/chart/plane.h"

#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "base/sizes.h"

enum { NODES_AT_ONCE = 128 };

/* Cells that have collapsed count as land. They close in on a global grid's own poles, where rates
 * have no bound; a regional grid may have good reason for narrow cells. */
#define LEAST_SINE 0.1           /* of the angle between a cell's sides */
#define GLOBAL_SLIVER (1.0 / 32) /* of the typical cell, for a cell this many times longer: */
#define SLIVER_LENGTHS 4
#define REGIONAL_SLIVER 1e-3

point_window plane_cells(const chart_plane *plane, node_range range)
{
    ptrdiff_t west = plane_cell(plane, 0, range.first_column),
              south = plane_cell(plane, 1, range.first_row);
    return (point_window){
        {west, south},
        {(size_t)(plane_cell(plane, 0, range.first_column + range.columns - 1) - west + 1),
         (size_t)(plane_cell(plane, 1, range.first_row + range.rows - 1) - south + 1)}};
}

/* The index of a node's image beyond the fold is this less its own. */
static ptrdiff_t mirror_sum(const chart_plane *plane, size_t axis)
{
    return (plane->part->fold[axis] + 1) * (ptrdiff_t)plane->split - 1 - 2 * plane->first[axis];
}

static bool is_image(const chart_plane *plane, size_t row)
{
    return row < plane->first_own_row || row >= plane->first_own_row + plane->own_rows;
}

/* The index in `turns` of a node, or of the one whose image it is. */
static size_t own_node(const chart_plane *plane, size_t column, size_t row)
{
    const ptrdiff_t columns = (ptrdiff_t)plane->axes[0].count;
    if (is_image(plane, row)) {
        column = (size_t)((mirror_sum(plane, 0) - (ptrdiff_t)column) % columns + columns);
        row = (size_t)mirror_sum(plane, 1) - row;
    }
    return (row - plane->first_own_row) * (size_t)columns + column % (size_t)columns;
}

void plane_turn(const chart_plane *plane, node_range range, double *u, double *v)
{
    const size_t columns = plane->axes[0].count;
    const bool east_north = plane->part->data->model->axes == COMPONENTS_EAST_NORTH;
    for (size_t row = range.first_row; row < range.first_row + range.rows; row++) {
        size_t node = own_node(plane, range.first_column, row), column = node % columns;
        size_t step = is_image(plane, row) ? columns - 1 : 1;
        double sign = east_north && is_image(plane, row) ? -1 : 1;
        float(*turns)[2][2] = plane->turns + (node - column);
        for (size_t i = 0; i < range.columns; i++, u++, v++) {
            double x_rate = turns[column][0][0] * *u + turns[column][0][1] * *v;
            *v = sign * (turns[column][1][0] * *u + turns[column][1][1] * *v);
            *u = sign * x_rate;
            column += column + step < columns ? step : step - columns;
        }
    }
}

static bool lay_axis(chart_plane *plane, const chart_layout *layout, size_t axis)
{
    const double split = (double)plane->split;
    double low = (axis ? layout->edges.south : layout->edges.west) / layout->cell,
           high = (axis ? layout->edges.north : layout->edges.east) / layout->cell;
    bool round_the_globe = isinf(low);
    plane->first[axis] = round_the_globe ? 0 : lround((low + 0.5) * split - 0.5);
    size_t count = round_the_globe ? layout->part.nodes.columns * plane->split
                                   : (size_t)lround((high - low) * split) + 1;
    grid_axis *nodes = &plane->axes[axis];
    *nodes = (grid_axis){.count = count, .nodes = calloc(count, sizeof(double)), .even = true};
    for (size_t i = 0; nodes->nodes && i < count; i++)
        nodes->nodes[i] = plane_place(plane, axis, i) * layout->cell;
    return nodes->nodes;
}

/* Returns the sign of the cell's area, or 0 if it has none to speak of. */
static int8_t find_turn(component_axes axes, double sliver, double j[2][2], float turn[2][2])
{
    double area = j[0][0] * j[1][1] - j[0][1] * j[1][0], per_area = 1 / fabs(area);
    double width = sqrt(j[0][0] * j[0][0] + j[1][0] * j[1][0]),
           height = sqrt(j[0][1] * j[0][1] + j[1][1] * j[1][1]);
    double matrix[2][2] = {{height * per_area, 0}, {0, width * per_area}};
    if (axes == COMPONENTS_TURNED) {
        matrix[0][0] = 1 / width;
        matrix[0][1] = -(j[0][0] * j[0][1] + j[1][0] * j[1][1]) * per_area / width;
    }
    for (size_t a = 0; a < 2; a++)
        for (size_t b = 0; b < 2; b++)
            turn[a][b] = (float)(axes != COMPONENTS_EAST_NORTH ? matrix[a][b]
                                 : a == b                      ? j[!a][!a] / area
                                                               : -j[a][b] / area);
    double shorter = width < height ? width : height;
    if (shorter < sliver && width + height > (SLIVER_LENGTHS + 1) * shorter)
        return 0;
    return (int8_t)(fabs(area) > LEAST_SINE * width * height ? area > 0 ? 1 : -1 : 0);
}

/* `signs` gets each own node's; the result is that of most. */
static int8_t find_turns(chart_plane *plane, const chart *map, int8_t *signs)
{
    const grid_axis columns = plane->axes[0];
    double y[NODES_AT_ONCE], jacobians[NODES_AT_ONCE][2][2];
    const chart_layout *layout = chart_layout_of(map);
    const double sliver = layout->outline.cell * metres_per_unit(layout->space) / layout->cell *
                          (plane->part->periodic ? GLOBAL_SLIVER : REGIONAL_SLIVER);
    ptrdiff_t total = 0;
    for (size_t row = 0, node = 0; row < plane->own_rows; row++)
        for (size_t first = 0; first < columns.count; first += NODES_AT_ONCE) {
            size_t count = smaller_size(columns.count - first, NODES_AT_ONCE);
            for (size_t i = 0; i < count; i++)
                y[i] = plane->axes[1].nodes[plane->first_own_row + row];
            chart_jacobians(map, count, columns.nodes + first, y, jacobians);
            for (size_t i = 0; i < count; i++, node++) {
                signs[node] = find_turn(plane->part->data->model->axes, sliver, jacobians[i],
                                        plane->turns[node]);
                total += signs[node];
            }
        }
    return total < 0 ? -1 : 1;
}

static ltve_status fill_nodes(chart_plane *plane, const chart *map, int8_t *signs, double *water,
                              ltve_error *error)
{
    const size_t columns = plane->axes[0].count, rows = plane->axes[1].count;
    const point_window cells = plane_cells(plane, (node_range){0, columns, 0, rows});
    TRY(part_read(plane->part, PART_WATER, 0, cells, water, cells.count[0], error));
    int8_t usual = find_turns(plane, map, signs);
    for (size_t row = 0; row < rows; row++) {
        const double *line =
            water + (size_t)(plane_cell(plane, 1, row) - cells.first[1]) * cells.count[0];
        for (size_t i = 0; i < columns; i++) {
            size_t own = own_node(plane, i, row);
            if (signs[own] != usual)
                memset(plane->turns[own], 0, sizeof plane->turns[own]);
            plane->land[row * columns + i] =
                signs[own] != usual || isnan(line[plane_cell(plane, 0, i) - cells.first[0]]);
        }
    }
    return LTVE_OK;
}

ltve_status plane_init(chart_plane *plane, const chart *map, ltve_error *error)
{
    const chart_layout *layout = chart_layout_of(map);
    *plane =
        (chart_plane){.part = &layout->part, .split = part_is_staggered(&layout->part) ? 2 : 1};
    if (!lay_axis(plane, layout, 0) || !lay_axis(plane, layout, 1))
        return FAIL_MEMORY(error);
    const size_t columns = plane->axes[0].count, rows = plane->axes[1].count;
    plane->own_rows = layout->part.fold_side ? divide_up(rows, 2) : rows;
    plane->first_own_row = layout->part.fold_side < 0 ? rows - plane->own_rows : 0;
    size_t own = columns * plane->own_rows;
    TRY(require_memory((double)own * 2 * sizeof *plane->turns, "the model's grid",
                       "choose a smaller --domain", error));
    plane->turns = calloc(own, sizeof *plane->turns);
    plane->land = calloc(columns, rows);
    int8_t *signs = calloc(own, 1);
    double *water =
        allocate_doubles(window_size(plane_cells(plane, (node_range){0, columns, 0, rows})));
    ltve_status status = plane->turns && plane->land && signs && water
                             ? fill_nodes(plane, map, signs, water, error)
                             : FAIL_MEMORY(error);
    free(water);
    free(signs);
    return status;
}

void plane_release(chart_plane *plane)
{
    free(plane->axes[0].nodes);
    free(plane->axes[1].nodes);
    free(plane->turns);
    free(plane->land);
}
