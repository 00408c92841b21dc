/* The positions of one family of a model's points, such as its cell centres or its u points. */
#ifndef LTVE_GRID_LATTICE_H
#define LTVE_GRID_LATTICE_H

#include <math.h>

#include "grid/currents.h"

/* Zero-initialised, it is absent. */
typedef struct {
    space_kind space;
    size_t columns, rows;
    double *x, *y; /* [rows][columns]; NaN in both where the position is not known */
} lattice;

/* Earth-centred and of unit length, or on the plane z = 0. */
typedef struct {
    double x, y, z;
} lattice_vector;

static inline bool lattice_knows(const lattice *points, size_t node)
{
    return !isnan(points->x[node]);
}

ltve_status lattice_create(space_kind space, size_t columns, size_t rows, lattice *points,
                           ltve_error *error);
void lattice_release(lattice *points);

lattice_vector lattice_at(const lattice *points, size_t node);

/* Forgets positions that are impossible, or that fill a patch with one value, as models leave
 * where they skip land. Returns how many are then unknown. */
size_t lattice_forget_damage(lattice *points);

/* Where points[j][i] lies, in cells from nodes[j][i], to the nearest half. False unless most of
 * the grid agrees. */
bool lattice_offset(const lattice *nodes, const lattice *points, double offset[2]);

typedef struct {
    bool left_handed;      /* j rises to the right of i */
    double greatest_angle; /* degrees between i and east, or j and north */
    double mean_step;      /* in the units of lattice_at */
} lattice_bearing;

lattice_bearing lattice_bearing_of(const lattice *points);

/* Looks among the nodes with no `dry` one beside them for any whose cell is inside out, or far
 * larger than the next. Where the cell is also tiny, the grid's lines meet in a pole, and
 * `collapsed` is set to 1. Any other is a tear, and the first is given. */
bool lattice_find_tear(const lattice *points, const uint8_t *dry, uint8_t *collapsed, size_t *node);

#endif
