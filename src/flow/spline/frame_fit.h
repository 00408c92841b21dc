/* From one frame's values to its spline in space. */
#ifndef LTVE_FLOW_SPLINE_FRAME_FIT_H
#define LTVE_FLOW_SPLINE_FRAME_FIT_H

#include "flow/spline/plane.h"
#include "grid/domain.h"

/* Release `plane` whatever the result. */
ltve_status spline_plane_init(spline_plane *plane, const grid_domain *domain, bool single,
                              ltve_error *error);
void spline_plane_release(spline_plane *plane);

/* A rectangle of the domain's nodes, each array [rows][columns]. */
typedef struct {
    node_range range;
    double *u, *v;
    uint8_t *missing;
} frame_values;

/* Where a column of the domain lies within the rectangle. */
static inline size_t column_within(node_range range, size_t column, size_t domain_columns)
{
    return (column + domain_columns - range.first_column) % domain_columns;
}

/* Doubles of room that fitting a rectangle takes. */
size_t frame_fit_room(node_range range);

/* Fills those of `blocks`, one for each of `places` down a column of blocks, that are not NULL.
 * The values must include their support. A block is the same whatever else is fitted with it. */
void frame_fit(const spline_plane *plane, simd_level level, const frame_values *values,
               size_t block_column, index_span places, void *const *blocks, double *room);

#endif
