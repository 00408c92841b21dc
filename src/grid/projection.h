/* Map projections, through PROJ. It is loaded on first use, since linking it would slow the start
 * of every run. */
#ifndef LTVE_GRID_PROJECTION_H
#define LTVE_GRID_PROJECTION_H

#include "grid/lattice.h"

/* Turns x and y into longitude and latitude on the map's own datum, in place, with NaN off the
 * map. They are in metres, or in degrees round a rotated pole. `definition` is a PROJ string or
 * WKT. The caller holds the netCDF lock, which also guards the loading. */
ltve_status projection_invert(const char *definition, lattice *points, ltve_error *error);

#endif
