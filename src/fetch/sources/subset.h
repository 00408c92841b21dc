/* Rectangles of a product's nodes, to be cut out by its server. */
#ifndef LTVE_FETCH_SOURCES_SUBSET_H
#define LTVE_FETCH_SOURCES_SUBSET_H

#include <stddef.h>

#include "base/coordinates.h"
#include "base/error.h"

#define MOST_PIECES 2
#define SUBSET_TAG_START "_lon"

typedef struct {
    label name;
    double *nodes; /* strictly rising; release with free() */
    int count;
    bool falling; /* the server holds them in reverse */
} product_axis;

typedef struct {
    product_axis longitude, latitude;
    int decimals; /* of the degrees in file names */
} product_grid;

/* Both ends are included. Indices are those of the rising nodes, whatever the server's order. */
typedef struct {
    int first_column, last_column, first_row, last_row;
} grid_piece;

/* Two pieces, west then east, if the rectangle runs off the end of the longitude axis. */
typedef struct {
    const product_grid *grid;
    size_t piece_count;
    grid_piece pieces[MOST_PIECES];
    double shifts[MOST_PIECES]; /* degrees that make the joined longitudes rise */
} grid_subset;

/* Gives an axis its `count` nodes. */
ltve_status product_axis_fill(product_axis *axis, double first, int nodes_per_degree,
                              ltve_error *error);

/* The smallest rectangle of nodes around as much of a resolved domain as the grid covers. */
ltve_status subset_around(const product_grid *grid, box domain, grid_subset *subset,
                          ltve_error *error);

/* One piece alone, as the server sends it. */
grid_subset subset_piece(const grid_subset *subset, size_t piece);

/* The rectangle, with the longitudes that its file has once the pieces are joined. */
box subset_box(const grid_subset *subset);

size_t subset_columns(const grid_subset *subset);
size_t subset_rows(const grid_subset *subset);

/* For file names, such as "_lon-10to5.25_lat30to45". Different rectangles get different tags. */
label subset_tag(const grid_subset *subset);

#endif
