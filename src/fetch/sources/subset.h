/* Rectangles of a global product's nodes, to be cut out by its server. */
#ifndef LTVE_FETCH_SOURCES_SUBSET_H
#define LTVE_FETCH_SOURCES_SUBSET_H

#include <stddef.h>

#include "base/coordinates.h"
#include "base/error.h"

#define MOST_PIECES 2
#define SUBSET_TAG_START "_lon"

typedef struct {
    const char *longitude_name, *latitude_name;
    double west, south; /* of column 0 and row 0, in degrees */
    int nodes_per_degree;
    int columns, rows; /* columns beyond a full circle repeat the first ones */
} product_grid;

/* Both ends are included. Rows count from the south, whatever the server's order. */
typedef struct {
    int first_column, last_column, first_row, last_row;
} grid_piece;

/* Two pieces, west then east, if the rectangle runs off the end of the longitude axis. */
typedef struct {
    const product_grid *grid;
    size_t piece_count;
    grid_piece pieces[MOST_PIECES];
} grid_subset;

/* The smallest rectangle of nodes around as much of a resolved domain as the grid covers. */
ltve_status subset_around(const product_grid *grid, box domain, grid_subset *subset,
                          ltve_error *error);

box subset_piece_box(const product_grid *grid, grid_piece piece);

/* The size of u and v as doubles. */
double subset_bytes(const grid_subset *subset);

/* For file names, such as "_lon-10to5.25_lat30to45". Different rectangles get different tags. */
label subset_tag(const grid_subset *subset);

/* Fails with LTVE_BAD_INPUT unless an open file has u and v on exactly the nodes of `area`. */
ltve_status subset_verify(int ncid, const product_grid *grid, box area, ltve_error *error);

/* The whole rectangle, with the longitudes that its file has once the pieces are joined. */
box subset_box(const grid_subset *subset);

#endif
