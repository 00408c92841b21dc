#include "fetch/sources/subset.h"

#include <math.h>
#include <netcdf.h>
#include <stdio.h>

#define ON_NODE 1e-6        /* cells; an edge this near a node is on it */
#define AXIS_TOLERANCE 1e-3 /* degrees; allows for single precision */

static void choose_columns(const product_grid *grid, box domain, grid_subset *subset)
{
    int circle = 360 * grid->nodes_per_degree;
    double first = floor((domain.west - grid->west) * grid->nodes_per_degree + ON_NODE);
    double last = ceil((domain.east - grid->west) * grid->nodes_per_degree - ON_NODE);
    grid_piece *pieces = subset->pieces;
    subset->piece_count = 1;
    if (last - first + 1 >= circle) {
        pieces[0].last_column = circle - 1;
        return;
    }
    pieces[0].first_column = ((int)fmod(first, circle) + circle) % circle;
    pieces[0].last_column = pieces[0].first_column + (int)(last - first);
    if (pieces[0].last_column >= grid->columns) {
        subset->piece_count = 2;
        pieces[1].last_column = pieces[0].last_column - circle;
        pieces[0].last_column = circle - 1;
    }
}

ltve_status subset_around(const product_grid *grid, box domain, grid_subset *subset,
                          ltve_error *error)
{
    double first = floor((domain.south - grid->south) * grid->nodes_per_degree + ON_NODE);
    double last = ceil((domain.north - grid->south) * grid->nodes_per_degree - ON_NODE);
    grid_piece rows = {.first_row = (int)fmax(first, 0),
                       .last_row = (int)fmin(last, grid->rows - 1)};
    if (rows.first_row >= rows.last_row)
        return FAIL(error, LTVE_BAD_INPUT,
                    "--domain lies outside the product, which covers latitudes %g to %g",
                    grid->south, grid->south + (grid->rows - 1.0) / grid->nodes_per_degree);
    *subset = (grid_subset){.grid = grid, .pieces = {rows, rows}};
    choose_columns(grid, domain, subset);
    return LTVE_OK;
}

box subset_piece_box(const product_grid *grid, grid_piece piece)
{
    double density = grid->nodes_per_degree;
    return (box){.west = grid->west + piece.first_column / density,
                 .east = grid->west + piece.last_column / density,
                 .south = grid->south + piece.first_row / density,
                 .north = grid->south + piece.last_row / density};
}

box subset_box(const grid_subset *subset)
{
    box area = subset_piece_box(subset->grid, subset->pieces[0]);
    if (subset->piece_count > 1) {
        area.west -= 360;
        area.east = subset_piece_box(subset->grid, subset->pieces[1]).east;
    }
    return area;
}

static size_t count_nodes(const product_grid *grid, double low, double high)
{
    return (size_t)lround((high - low) * grid->nodes_per_degree) + 1;
}

double subset_bytes(const grid_subset *subset)
{
    box area = subset_box(subset);
    return (double)(2 * sizeof(double) * count_nodes(subset->grid, area.west, area.east) *
                    count_nodes(subset->grid, area.south, area.north));
}

static label hundredths(double degrees)
{
    return label_number(round(degrees * 100) / 100);
}

label subset_tag(const grid_subset *subset)
{
    box area = subset_box(subset);
    label tag;
    (void)snprintf(tag.text, sizeof tag.text, SUBSET_TAG_START "%.8sto%.8s_lat%.8sto%.8s",
                   hundredths(area.west).text, hundredths(area.east).text,
                   hundredths(area.south).text, hundredths(area.north).text);
    return tag;
}

/* The axis may rise or fall. */
static ltve_status verify_axis(int ncid, const product_grid *grid, const char *name, double low,
                               double high, ltve_error *error)
{
    int varid = 0, rank = 0, dimension = 0;
    size_t count = 0, start = 0;
    double first = 0, last = 0;
    if (nc_inq_varid(ncid, name, &varid) || nc_inq_varndims(ncid, varid, &rank) || rank != 1 ||
        nc_inq_vardimid(ncid, varid, &dimension) || nc_inq_dimlen(ncid, dimension, &count) ||
        nc_get_var1_double(ncid, varid, &start, &first) ||
        nc_get_var1_double(ncid, varid, &(size_t){count - 1}, &last))
        return FAIL(error, LTVE_BAD_INPUT, "it has no axis '%s'", name);
    if (count == count_nodes(grid, low, high) && fabs(fmin(first, last) - low) < AXIS_TOLERANCE &&
        fabs(fmax(first, last) - high) < AXIS_TOLERANCE)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "its '%s' has %zu nodes from %g to %g, but %zu from %g to %g were asked for", name,
                count, first, last, count_nodes(grid, low, high), low, high);
}

ltve_status subset_verify(int ncid, const product_grid *grid, box area, ltve_error *error)
{
    int varid = 0;
    if (nc_inq_varid(ncid, "u", &varid) || nc_inq_varid(ncid, "v", &varid))
        return FAIL(error, LTVE_BAD_INPUT, "it lacks the variable u or v");
    TRY(verify_axis(ncid, grid, grid->longitude_name, area.west, area.east, error));
    return verify_axis(ncid, grid, grid->latitude_name, area.south, area.north, error);
}
