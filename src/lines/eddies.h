/* Coherent eddies: the outermost nearly convex contours round the peaks of LAVD, after Haller,
 * Hadjighasem, Farazmand and Huhn, J. Fluid Mech. 795 (2016). */
#ifndef LTVE_LINES_EDDIES_H
#define LTVE_LINES_EDDIES_H

#include "lines/polygon.h"

#define EDDIES_BYTES_PER_NODE 64

typedef struct {
    double most_deficiency, most_elongation;
    double least_radius;                     /* in length_units */
    const double *vorticity, *end_x, *end_y; /* of each node's path; NULL if they are not known */
} eddy_settings;

typedef struct {
    const polygon *boundary; /* anticlockwise, with continuous longitudes */
    plane_point centre;      /* the peak */
    double radius;           /* of the circle with the same area, in length_units */
    double deficiency;       /* (the convex hull's area - the area) / the area */
    double peak, level;      /* LAVD at the centre, and on the boundary */
    double vorticity;        /* the mean inside; NaN if it is not known */
} eddy;

/* Gets each eddy in turn, the strongest first. It lasts only for the call. */
typedef ltve_status (*eddy_sink)(void *context, const eddy *found, ltve_error *error);

ltve_status eddies_find(const mesh_field *lavd, const eddy_settings *wanted, eddy_sink sink,
                        void *context, ltve_error *error);

#endif
