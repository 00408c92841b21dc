/* A chart turns places on a model's grid into longitude and latitude (or a plane's x and y), and
 * back. Its x and y are the grid's indices times `cell`. A global grid repeats every 360 in x, and
 * goes on past its fold as a mirror image, so that a particle never has to jump.
 *
 * Threads may share a chart. No result depends on the other points of a call. */
#ifndef LTVE_GRID_CHART_CHART_H
#define LTVE_GRID_CHART_CHART_H

#include "grid/chart/outline.h"
#include "grid/chart/part.h"

typedef struct {
    model_part part;
    space_kind space;
    grid_outline outline;
    double cell;
    box edges; /* of the part where u and v are both known; infinite or mirrored where it goes on */
} chart_layout;

/* The chart keeps a copy of `part`. */
ltve_status chart_open(const model_part *part, chart **opened, ltve_error *error);
void chart_close(chart *map);
const chart_layout *chart_layout_of(const chart *map);

/* Beyond the edges the chart is continued. Longitudes are within 180 of the outline's middle. */
void chart_to_world(const chart *map, size_t count, const double *x, const double *y, double *lon,
                    double *lat);

/* The same, but each longitude is within 180 of the one that `lon` holds on entry. */
void chart_follow(const chart *map, size_t count, const double *x, const double *y, double *lon,
                  double *lat);

/* x and y are NaN where a point is off the grid. They may be the arrays `lon` and `lat`. */
void chart_from_world(const chart *map, size_t count, const double *lon, const double *lat,
                      double *x, double *y);

/* jacobians[point][east, north][x, y], in metres for each unit of x and y. */
void chart_jacobians(const chart *map, size_t count, const double *x, const double *y,
                     double (*jacobians)[2][2]);

#endif
