/* One step of the classical Runge-Kutta method for a batch of particles. */
#ifndef LTVE_TRACKS_RK4_H
#define LTVE_TRACKS_RK4_H

#include "compute/level.h"
#include "flow/flow.h"

typedef struct {
    _Alignas(64) double x[BATCH_POINTS];
    double y[BATCH_POINTS];
    double moving[BATCH_POINTS];   /* 1, or 0 once stopped at a wall */
    double farthest[BATCH_POINTS]; /* beyond the domain's edge; positive once it has left */
    uint8_t touched_land[BATCH_POINTS];
    size_t count; /* padded to lanes */
    bool all_stopped;
} particle_batch;

typedef struct {
    double times[3]; /* the step's start, middle and end */
    double length;
} rk4_interval;

typedef ltve_status rk4_kernel(const flow *field, void **scratch, const rk4_interval *step,
                               particle_batch *particles, ltve_error *error);
DECLARE_KERNEL(rk4_kernel, rk4_step);

#endif
