/* From one frame's values, each [rows][columns], to its spline in space. */
#ifndef LTVE_FLOW_SPLINE_FRAME_FIT_H
#define LTVE_FLOW_SPLINE_FRAME_FIT_H

#include "flow/spline/spline_axis.h"
#include "grid/domain.h"

/* A plane of coefficients is [y.coefficient_count][pitch], with u and v interleaved: the four
 * columns that a point needs are then one contiguous load. */
typedef struct {
    spline_axis x, y;
    size_t pitch, length; /* doubles in a row, and in the plane */
} spline_plane;

/* Replaces NaN by still water, sets missing[i] to 0 or 1, and returns how many were missing. */
size_t frame_zero_missing(double *u, double *v, size_t count, uint8_t *missing);

/* Cells crossed per unit of time. */
typedef struct {
    double top, typical; /* at the fastest node, and the root mean square over moving water */
} crossing_rates;

crossing_rates frame_crossing_rates(const grid_domain *domain, space_kind space, const double *u,
                                    const double *v);

/* `room` holds frame_fit_room doubles. False if memory has run out. */
size_t frame_fit_room(const spline_plane *plane);
bool frame_fit(const spline_plane *plane, simd_level level, const double *u, const double *v,
               double *room, double *coefficients);

#endif
