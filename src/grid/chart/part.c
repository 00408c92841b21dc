#include "grid/chart/part.h"

#include <stdlib.h>

#include "base/sizes.h"
#include "grid/chart/outline.h"
#include "grid/domain.h"

enum { FEWEST_NODES = 4 }; /* along each axis: u and v need three for their splines */

static bool overlaps(box cell, box area, bool sphere)
{
    if (cell.north < area.south || cell.south > area.north)
        return false;
    double shift = sphere ? 360 * ceil((area.west - cell.east) / 360) : 0;
    return cell.east + shift >= area.west && cell.west + shift <= area.east;
}

/* The shortest run that holds every marked index and one more at each end. */
static void run_of_marks(const bool *marked, size_t total, bool periodic, size_t *first,
                         size_t *count)
{
    size_t gap = 0, widest = 0, low = total, high = 0;
    for (size_t i = 0; i < 2 * total; i++) {
        size_t index = i < total ? i : i - total;
        gap = marked[index] ? 0 : gap + 1;
        if (gap > widest) {
            widest = gap;
            *first = index;
        }
        low = i < total && marked[i] ? smaller_size(i, low) : low;
        high = i < total && marked[i] ? i : high;
    }
    if (periodic) {
        *count = larger_size(total - widest + 2, FEWEST_NODES);
        if (*count + FEWEST_NODES > total) {
            *first = 0;
            *count = total;
        }
        return;
    }
    *first = smaller_size(low ? low - 1 : 0, total - FEWEST_NODES);
    *count = larger_size(smaller_size(high + 2, total) - *first, FEWEST_NODES);
}

static ltve_status narrow(model_part *part, box area, ltve_error *error)
{
    const model_grid *grid = part->data->model;
    const node_lattice stored = {grid->columns, grid->rows, grid->x, grid->y,
                                 part->data->system.space == SPACE_SPHERE};
    const node_range whole = part->nodes;
    bool *columns = calloc(whole.columns + whole.rows, sizeof *columns), found = false;
    if (!columns)
        return FAIL_MEMORY(error);
    bool *rows = columns + whole.columns;
    for (size_t j = 0; j < whole.rows; j++)
        for (size_t i = 0; i < whole.columns; i++)
            if (overlaps(lattice_cell_box(stored, whole.first_column + i, whole.first_row + j),
                         area, stored.sphere))
                found = columns[i] = rows[j] = true;
    node_range *cut = &part->nodes;
    if (found) {
        run_of_marks(rows, whole.rows, false, &cut->first_row, &cut->rows);
        if (part->fold_side > 0 ? cut->first_row + cut->rows < whole.rows : cut->first_row > 0)
            part->fold_side = 0;
        cut->first_row += whole.first_row;
    }
    if (found && !part->fold_side) {
        run_of_marks(columns, whole.columns, part->periodic, &cut->first_column, &cut->columns);
        cut->first_column += whole.first_column;
        part->periodic &= cut->columns == whole.columns;
    }
    free(columns);
    if (found)
        return LTVE_OK;
    grid_outline outline;
    TRY(model_outline(part->data, &outline, error));
    return FAIL(error, LTVE_BAD_INPUT,
                "--domain %s is outside the model's grid, which lies within %s (W,E,S,N)",
                label_box(area).text, label_box(outline.extent).text);
}

ltve_status part_select(currents *data, const box *area, model_part *part, ltve_error *error)
{
    const model_grid *grid = data->model;
    *part = (model_part){.data = data, .nodes = {0, grid->columns, 0, grid->rows}};
    if (grid->columns < FEWEST_NODES || grid->rows < FEWEST_NODES)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the model's grid has %zu x %zu nodes, and needs at least %d each way",
                    grid->columns, grid->rows, FEWEST_NODES);
    const grid_seams *seams = &part->seams;
    TRY(seams_find(data, &part->seams, error));
    node_range *nodes = &part->nodes;
    part->periodic = seams->period > 0;
    part->fold_side = seams->fold_side;
    if (part->periodic) {
        nodes->first_column = seams->first_column;
        nodes->columns = seams->period;
    }
    if (part->fold_side < 0)
        nodes->first_row = (size_t)(seams->fold_y + 1) / 2;
    nodes->rows =
        part->fold_side > 0 ? (size_t)seams->fold_y / 2 + 1 : grid->rows - nodes->first_row;
    if (area)
        TRY(narrow(part, *area, error));
    part->fold[0] = seams->fold_x - 2 * (ptrdiff_t)nodes->first_column;
    part->fold[1] = seams->fold_y - 2 * (ptrdiff_t)nodes->first_row;
    return LTVE_OK;
}

bool part_is_staggered(const model_part *part)
{
    const component_points *points = part->data->model->points;
    return points[0].x != 0 || points[0].y != 0 || points[1].x != 0 || points[1].y != 0;
}
