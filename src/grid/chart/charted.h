/* A model's currents on the plane of its chart, where axes are even and u and v are the rates of
 * change of x and y. Everything that works on a rectilinear grid then works on them. */
#ifndef LTVE_GRID_CHART_CHARTED_H
#define LTVE_GRID_CHART_CHARTED_H

#include "base/parse.h"
#include "grid/chart/chart.h"

/* Over the part of the grid that holds `domain`. The result borrows `data`. */
ltve_status charted_currents_open(currents *data, optional_box domain, currents **opened,
                                  ltve_error *error);

/* From now on, staggered components are carried on over land before they are resampled, so that the
 * current does not slow towards the coast. */
void charted_currents_slip(currents *plane);

#endif
