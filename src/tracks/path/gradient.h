/* The velocity's gradient on the ground, by central differences of a flow's rates. That serves
 * every flow alike: splines, formulas, sums of them, and a model's curved grid. */
#ifndef LTVE_TRACKS_PATH_GRADIENT_H
#define LTVE_TRACKS_PATH_GRADIENT_H

#include "compute/level.h"
#include "flow/flow.h"

/* Per unit of the flow's time. */
typedef struct {
    _Alignas(64) double vorticity[BATCH_POINTS];
    double divergence[BATCH_POINTS];
} flow_gradient;

/* At the positions and time of `points`, from `nudge` to each side in the flow's coordinates. */
typedef ltve_status gradient_kernel(const flow *field, void **scratch, const point_batch *points,
                                    double nudge, flow_gradient *found, ltve_error *error);
DECLARE_KERNEL(gradient_kernel, find_gradient);

#endif
