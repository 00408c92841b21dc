#include "lines/crossings.h"

#include <float.h>
#include <stdlib.h>

#include "base/array.h"

/* Fields are stored in single precision, and a bend below this share of the value is rounding. */
#define ROUNDING_BEND (16 * FLT_EPSILON)

typedef struct {
    const mesh_field *field;
    const double *smoothed;
    const cross_section *sections;
    double threshold;
    crossing_list *list;
} march;

/* The crossings on the edges that leave a node. */
typedef struct {
    size_t eastward, northward;
} node_edges;

static double between(double from, double to, double share)
{
    return from + share * (to - from);
}

/* The Laplacian rules out the outer flank of a curved ridge, which also bends down sideways. */
static bool bends_down(cross_section a, cross_section b, double share, double height)
{
    return between(a.bend, b.bend, share) < -ROUNDING_BEND * fabs(height) &&
           between(a.laplacian, b.laplacian, share) < 0;
}

static bool cross_edge(const march *work, size_t column, size_t row, bool northward,
                       crossing *found)
{
    const mesh_field *field = work->field;
    size_t from = row * field->mesh.columns + column;
    size_t to = field_node(field, column, row, !northward, northward);
    if (to == NO_NODE)
        return false;
    cross_section a = work->sections[from], b = work->sections[to];
    /* A slope of exactly zero is on the same side for all four edges of its node. */
    bool opposed = a.east * b.east + a.north * b.north < 0;
    if (isnan(a.slope) || isnan(b.slope) || (a.slope < 0) == ((b.slope < 0) != opposed))
        return false;
    double sign = opposed ? -1 : 1, fall = a.slope - sign * b.slope;
    double share = fall != 0 ? a.slope / fall : 0.5;
    double height = between(work->smoothed[from], work->smoothed[to], share);
    double east = between(a.east, sign * b.east, share);
    double north = between(a.north, sign * b.north, share);
    /* Along an edge that runs across the ridge, the slope must be seen to fall. */
    double squareness = (northward ? north : east) / hypot(east, north);
    bool trough = fabs(squareness) > M_SQRT1_2 && fall * squareness < 0;
    if (trough || !(height >= work->threshold) || !bends_down(a, b, share, height))
        return false;
    *found = (crossing){.column = (double)column + (northward ? 0 : share),
                        .row = (double)row + (northward ? share : 0),
                        .value = between(field->values[from], field->values[to], share),
                        .east = (float)(east / hypot(east, north)),
                        .north = (float)(north / hypot(east, north)),
                        .links = {NO_CROSSING, NO_CROSSING}};
    return true;
}

static ltve_status add_edge(const march *work, size_t column, size_t row, bool northward,
                            size_t *index, ltve_error *error)
{
    crossing_list *list = work->list;
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    bool crossed = cross_edge(work, column, row, northward, &list->items[list->count]);
    *index = crossed ? list->count++ : NO_CROSSING;
    return LTVE_OK;
}

/* How far two crossings lie to the side of each other's ridge, in cells. */
static double sidestep(const mesh_field *field, const crossing *a, const crossing *b)
{
    double east = remainder(b->column - a->column, (double)field->mesh.columns);
    east *= cell_width(field, a->row);
    double north = (b->row - a->row) * cell_height(field);
    return (fabs(east * a->east + north * a->north) + fabs(east * b->east + north * b->north)) /
           (2 * cell_size(field));
}

/* Joins the two crossings of a cell that best continue each other, and takes them off `around`. */
static bool link_best_pair(const march *work, size_t around[4])
{
    crossing *items = work->list->items;
    size_t *first = NULL, *second = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < 4; i++)
        for (size_t j = i + 1; j < 4 && around[i] != NO_CROSSING; j++) {
            if (around[j] == NO_CROSSING)
                continue;
            double cost = sidestep(work->field, &items[around[i]], &items[around[j]]);
            if (cost < least) {
                least = cost;
                first = &around[i];
                second = &around[j];
            }
        }
    if (!first)
        return false;
    size_t *links = items[*first].links;
    links[links[0] != NO_CROSSING] = *second;
    links = items[*second].links;
    links[links[0] != NO_CROSSING] = *first;
    *first = *second = NO_CROSSING;
    return true;
}

static void link_cells(const march *work, const node_edges *below, const node_edges *above)
{
    size_t columns = work->field->mesh.columns;
    for (size_t column = 0; column + !work->field->mesh.wraps < columns; column++) {
        size_t around[4] = {below[column].eastward, below[column].northward, above[column].eastward,
                            below[(column + 1) % columns].northward};
        if (link_best_pair(work, around))
            link_best_pair(work, around);
    }
}

static ltve_status march_rows(const march *work, node_edges *two_rows, ltve_error *error)
{
    size_t columns = work->field->mesh.columns;
    for (size_t row = 0; row < work->field->mesh.rows; row++) {
        node_edges *edges = two_rows + row % 2 * columns;
        for (size_t column = 0; column < columns; column++) {
            TRY(add_edge(work, column, row, false, &edges[column].eastward, error));
            TRY(add_edge(work, column, row, true, &edges[column].northward, error));
        }
        if (row > 0)
            link_cells(work, two_rows + (row - 1) % 2 * columns, edges);
    }
    return LTVE_OK;
}

ltve_status crossings_find(const mesh_field *field, const double *smoothed,
                           const cross_section *sections, double threshold, crossing_list *list,
                           ltve_error *error)
{
    march work = {field, smoothed, sections, threshold, list};
    node_edges *two_rows = calloc(2 * field->mesh.columns, sizeof *two_rows);
    ltve_status status = two_rows ? march_rows(&work, two_rows, error) : FAIL_MEMORY(error);
    free(two_rows);
    return status;
}
