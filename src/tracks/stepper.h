/* Advancing batches of particles through a flow, a step at a time. */
#ifndef LTVE_TRACKS_STEPPER_H
#define LTVE_TRACKS_STEPPER_H

#include "base/seed_status.h"
#include "compute/span.h"
#include "flow/flow.h"

enum { REMEMBERED_STEPS = 5 };

typedef struct {
    _Alignas(64) double x[BATCH_POINTS];
    double y[BATCH_POINTS];
    float_pairs memory[REMEMBERED_STEPS]; /* the method's own; RK4 keeps nothing */
    double moving[BATCH_POINTS];          /* 1, or 0 once stopped at a wall */
    double farthest[BATCH_POINTS];        /* beyond the domain's edge; positive once it has left */
    uint8_t touched_land[BATCH_POINTS];
    uint8_t status[BATCH_POINTS]; /* flags that the flow has set */
    box open;     /* water round them all in which a step needs no checks; or empty */
    size_t count; /* padded to lanes */
    bool any_stopped, all_stopped;
} particle_batch;

/* Puts a new particle in the lane, which becomes the batch's last. */
static inline void particle_place(particle_batch *batch, size_t lane, double x, double y)
{
    batch->x[lane] = x;
    batch->y[lane] = y;
    batch->moving[lane] = 1;
    batch->farthest[lane] = 0;
    batch->touched_land[lane] = batch->status[lane] = 0;
    batch->open = EMPTY_SPAN;
    batch->count = lane + 1;
    batch->any_stopped = lane && batch->any_stopped;
    batch->all_stopped = false;
}

static inline uint8_t particle_flags(const particle_batch *batch, size_t lane)
{
    return (batch->farthest[lane] > 0 || batch->moving[lane] == 0 ? STATUS_LEFT_DOMAIN : 0) |
           (batch->touched_land[lane] ? STATUS_TOUCHED_LAND : 0) | batch->status[lane];
}

typedef struct {
    const flow *field;
    void **scratch;  /* the flow's */
    size_t index;    /* how many steps the batch has taken */
    double times[3]; /* the start, middle and end */
    double length;   /* negative going backward */
} time_step;

/* Finds where the particles would end the step if there were no walls. If it sees that all stay in
 * their open water, it may move them in place of that, and set `moved`. */
typedef ltve_status step_kernel(const time_step *step, particle_batch *particles, batch_pairs *ends,
                                bool *moved, ltve_error *error);

typedef struct {
    const char *name;
    step_kernel *step[SIMD_LEVELS];
    double share;   /* of RK4's step, for a like error */
    double stretch; /* how much longer a step may be if it then spans a gap between samples */
    /* A batch may take two steps while it is in the nearest cache, as each needs one new time. */
    bool in_pairs;
} stepper;

extern const stepper rk4_stepper;

/* The fastest method that suits the flow; RK4 unless `multistep` allows another. */
const stepper *stepper_for(const flow *field, bool multistep);

/* How many steps the method takes between samples that are `gap` apart. */
double stepper_steps(const stepper *method, double gap, double longest_rk4_step);

/* A span of time cut into equal steps. */
typedef struct {
    const flow *field;
    const stepper *method;
    simd_level level;
    double start, duration;
    size_t steps;
    bool land_in_pairs; /* land is looked for only after every second step */
} course;

/* Step `index`, for a thread that has this `scratch` of the flow's. */
time_step course_step(const course *path, void **scratch, size_t index);

/* A batch must take the steps in order from 0. Particles may change lanes between steps only under
 * RK4. */
ltve_status course_advance(const course *path, const time_step *step, particle_batch *particles,
                           ltve_error *error);

DECLARE_KERNEL(step_kernel, rk4_step);
DECLARE_KERNEL(step_kernel, adams_step);

/* An RK4 step from points whose rates are known. */
typedef ltve_status rk4_kernel(const time_step *step, const point_batch *from, batch_pairs *ends,
                               ltve_error *error);
DECLARE_KERNEL(rk4_kernel, rk4_from);

/* Moves the particles to their `ends`, if all of those are in their open water. */
typedef bool open_water_kernel(const batch_pairs *ends, particle_batch *particles);
DECLARE_KERNEL(open_water_kernel, move_in_open_water);

/* Moves the particles to their `ends`, or as far as the walls let them. */
typedef void wall_kernel(const flow *field, const batch_pairs *ends, particle_batch *particles);
DECLARE_KERNEL(wall_kernel, move_within_walls);

#endif
