/* Giving values to the nodes of one frame that have none. docs/method.md has the equations. */
#ifndef LTVE_GRID_FILL_H
#define LTVE_GRID_FILL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A node's part in a filling. Values do not pass through a barred node, which is left as it is. */
enum { ROLE_BARRED, ROLE_WANTED, ROLE_QUEUED, ROLE_FILLED, ROLE_KNOWN };

/* A spline's response to one node falls by 0.27 a cell, so to 1e-7 over this many. */
enum { RINGS_OVER_LAND = 12 };

/* Each array is [rows][columns]. For fill_by_rings, `u` and `v` may be the same. */
typedef struct {
    size_t columns, rows;
    bool periodic;
    uint8_t *roles;
    double *u, *v;
} filling;

/* Ring by ring, each wanted node takes the mean of its neighbours that have values, and becomes
 * ROLE_FILLED. False if memory has run out. */
bool fill_by_rings(filling frame, size_t most_rings);

/* Moves the filled nodes onto a spline in tension through the known ones. False likewise. */
bool fill_smoothly(filling frame);

#endif
