/* Turns a formula for one vector of points into the kernel that formula.h declares. */
#ifndef LTVE_FLOW_ANALYTIC_FORMULA_KERNEL_H
#define LTVE_FLOW_ANALYTIC_FORMULA_KERNEL_H

#include <math.h>

#include "compute/vector.h"
#include "flow/analytic/formula.h"

typedef struct {
    vec x, y;
} vec_pair;

/* `rates(at, phase)` gives dx/dt and dy/dt. `phase` is sin and cos of frequency * time, worked out
 * once for the batch. */
#define DEFINE_FORMULA(name, rates, frequency)                                                     \
    ltve_status KERNEL(name)(void *context, const point_batch *batch, ltve_error *error)           \
    {                                                                                              \
        (void)context;                                                                             \
        (void)error;                                                                               \
        const point_batch points = *batch;                                                         \
        const wave_phase phase = {sin((frequency)*points.time), cos((frequency)*points.time)};     \
        for (size_t i = 0; i < points.count; i += LANES) {                                         \
            vec_pair rate =                                                                        \
                rates((vec_pair){vec_load(points.x + i), vec_load(points.y + i)}, phase);          \
            vec_store(points.x_rate + i, rate.x);                                                  \
            vec_store(points.y_rate + i, rate.y);                                                  \
        }                                                                                          \
        return LTVE_OK;                                                                            \
    }

typedef struct {
    double sine, cosine;
} wave_phase;

#endif
