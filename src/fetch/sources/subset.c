#include "fetch/sources/subset.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define ON_NODE 1e-6 /* cells; an edge this near a node is on it */

ltve_status product_axis_fill(product_axis *axis, double first, int nodes_per_degree,
                              ltve_error *error)
{
    axis->nodes = calloc((size_t)axis->count, sizeof *axis->nodes);
    if (!axis->nodes)
        return FAIL_MEMORY(error);
    for (int i = 0; i < axis->count; i++)
        axis->nodes[i] = first + i / (double)nodes_per_degree;
    return LTVE_OK;
}

/* The columns that circle the globe, beyond which any others repeat; 0 if they do not. Falling
 * longitudes are never joined. */
static int columns_in_circle(const product_axis *axis)
{
    const double *nodes = axis->nodes;
    for (int i = 1; i < axis->count && !axis->falling; i++)
        if (nodes[0] + 360 - nodes[i] < 1.5 * (nodes[i] - nodes[i - 1]))
            return i + 1;
    return 0;
}

static double node_at(const product_axis *axis, int circle, int index)
{
    int turns = circle ? index / circle : 0;
    return axis->nodes[index - turns * circle] + 360.0 * turns;
}

/* The nodes that bracket [low, high], or as much of it as there is. False if there is none. */
static bool bracket(const product_axis *axis, int circle, double low, double high, int *first,
                    int *last)
{
    double tolerance = ON_NODE * (axis->nodes[1] - axis->nodes[0]);
    int end = circle ? 2 * circle : axis->count - 1;
    for (*first = 0; *first < end && node_at(axis, circle, *first + 1) <= low + tolerance;)
        ++*first;
    for (*last = *first; *last < end && node_at(axis, circle, *last) < high - tolerance;)
        ++*last;
    return *last > *first;
}

static void choose_global_columns(const product_axis *axis, int circle, box domain,
                                  grid_subset *subset)
{
    double shift = 360 * floor((domain.west - axis->nodes[0]) / 360);
    int first = 0, last = 0;
    bracket(axis, circle, domain.west - shift, domain.east - shift, &first, &last);
    grid_piece *pieces = subset->pieces;
    pieces[0].last_column = circle - 1;
    if (last - first + 1 >= circle)
        return;
    pieces[0].first_column = first % circle;
    last -= first - first % circle;
    if (last < axis->count) {
        pieces[0].last_column = last;
        return;
    }
    subset->piece_count = 2;
    pieces[1].last_column = last - circle;
    if (axis->nodes[0] < 0)
        subset->shifts[1] = 360;
    else
        subset->shifts[0] = -360;
}

/* A domain that reaches into both ends of the axis, a turn apart, takes it all. */
static bool choose_regional_columns(const product_axis *axis, box domain, grid_piece *piece)
{
    double low_shift = 360 * (floor((axis->nodes[0] - domain.east) / 360) + 1);
    double high_shift = 360 * (ceil((axis->nodes[axis->count - 1] - domain.west) / 360) - 1);
    return low_shift <= high_shift &&
           bracket(axis, 0, domain.west + low_shift, domain.east + high_shift, &piece->first_column,
                   &piece->last_column);
}

static ltve_status fail_outside(const product_axis *axis, const char *what, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "--domain lies outside the product, which covers %s %g to %g", what, axis->nodes[0],
                axis->nodes[axis->count - 1]);
}

ltve_status subset_around(const product_grid *grid, box domain, grid_subset *subset,
                          ltve_error *error)
{
    grid_piece rows = {0};
    if (!bracket(&grid->latitude, 0, domain.south, domain.north, &rows.first_row, &rows.last_row))
        return fail_outside(&grid->latitude, "latitudes", error);
    *subset = (grid_subset){.grid = grid, .piece_count = 1, .pieces = {rows, rows}};
    int circle = columns_in_circle(&grid->longitude);
    if (circle)
        choose_global_columns(&grid->longitude, circle, domain, subset);
    else if (!choose_regional_columns(&grid->longitude, domain, subset->pieces))
        return fail_outside(&grid->longitude, "longitudes", error);
    return LTVE_OK;
}

grid_subset subset_piece(const grid_subset *subset, size_t piece)
{
    return (grid_subset){.grid = subset->grid, .piece_count = 1, .pieces = {subset->pieces[piece]}};
}

box subset_box(const grid_subset *subset)
{
    const double *x = subset->grid->longitude.nodes, *y = subset->grid->latitude.nodes;
    size_t last = subset->piece_count - 1;
    return (box){.west = x[subset->pieces[0].first_column] + subset->shifts[0],
                 .east = x[subset->pieces[last].last_column] + subset->shifts[last],
                 .south = y[subset->pieces[0].first_row],
                 .north = y[subset->pieces[0].last_row]};
}

size_t subset_columns(const grid_subset *subset)
{
    int columns = 0;
    for (size_t i = 0; i < subset->piece_count; i++)
        columns += subset->pieces[i].last_column - subset->pieces[i].first_column + 1;
    return (size_t)columns;
}

size_t subset_rows(const grid_subset *subset)
{
    int rows = subset->pieces[0].last_row - subset->pieces[0].first_row + 1;
    return (size_t)rows;
}

static label rounded(double degrees, int decimals)
{
    return label_number(round(degrees * pow(10, decimals)) / pow(10, decimals));
}

label subset_tag(const grid_subset *subset)
{
    box area = subset_box(subset);
    int decimals = subset->grid->decimals;
    label tag;
    (void)snprintf(tag.text, sizeof tag.text, SUBSET_TAG_START "%.8sto%.8s_lat%.8sto%.8s",
                   rounded(area.west, decimals).text, rounded(area.east, decimals).text,
                   rounded(area.south, decimals).text, rounded(area.north, decimals).text);
    return tag;
}
