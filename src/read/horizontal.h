/* Finding a field's two horizontal axes, and failing on grids that need read/native. */
#ifndef LTVE_READ_HORIZONTAL_H
#define LTVE_READ_HORIZONTAL_H

#include "base/coordinates.h"
#include "cf/catalog.h"

#define REGRID_ADVICE                                                                              \
    "regrid to longitude and latitude, with eastward and northward components (cdo remapbil), or " \
    "give `ltve fields` trajectories from OpenDrift or Parcels"

typedef struct {
    const variable *coordinate;
    int position; /* among the field's dimensions */
    double scale; /* from the coordinate's units to those of the space */
    int dimension;
} horizontal_axis;

typedef struct {
    space_kind space;
    horizontal_axis x, y;
} horizontal_axes;

ltve_status horizontal_find(const catalog *file, const variable *field, horizontal_axes *axes,
                            ltve_error *error);

#endif
