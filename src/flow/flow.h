/* The seam between velocity fields and the integrator. */
#ifndef LTVE_FLOW_FLOW_H
#define LTVE_FLOW_FLOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/coordinates.h"
#include "base/error.h"

/* The most points in a batch: the arrays of a whole RK4 step then stay in the first-level cache. */
enum { BATCH_POINTS = 128 };

typedef struct {
    double time;
    size_t count; /* padded to lanes by repeating a point; at most BATCH_POINTS */
    const double *x, *y;
    double *x_rate, *y_rate; /* coordinate units per unit of time: degrees/s on the sphere */
} point_batch;

typedef struct {
    _Alignas(64) double x[BATCH_POINTS];
    double y[BATCH_POINTS];
} batch_pairs;

typedef struct {
    _Alignas(64) float x[BATCH_POINTS];
    float y[BATCH_POINTS];
} float_pairs;

/* Particles that have just taken a step. */
typedef struct {
    double times[2]; /* the step's start and end */
    size_t count;    /* padded to lanes */
    const double *from_x, *from_y;
    double *x, *y;
    uint8_t *status; /* the flags of tracks/source.h, kept to the end of the trajectory */
} step_batch;

typedef struct chart chart;
typedef struct flow flow;
typedef ltve_status rates_kernel(const flow *self, void **scratch, const point_batch *batch,
                                 ltve_error *error);
/* Fills `rates` in place of the batch's own. It may narrow `span`, to a box that either reaches the
 * domain's edge or holds the points, give or take turns round the globe. */
typedef ltve_status float_rates_kernel(const flow *self, void **scratch, const point_batch *batch,
                                       float_pairs *rates, box *span, ltve_error *error);
typedef ltve_status land_kernel(const flow *self, void **scratch, const point_batch *batch,
                                uint8_t *on_land, ltve_error *error);
/* `sides` are the points of `middle`, moved west, east, south and north by `nudge`. */
typedef ltve_status sides_kernel(const flow *self, void **scratch, const point_batch *middle,
                                 double nudge, const point_batch sides[4], ltve_error *error);
typedef ltve_status clear_kernel(const flow *self, box span, bool *clear, ltve_error *error);

struct flow {
    coordinates system;
    const chart *chart; /* if x and y are a model grid's indices (grid/chart/chart.h), or NULL */
    box domain;  /* a particle beyond it is flagged; an edge is infinite where there is none */
    box walls;   /* a particle stops here */
    double cell; /* a typical cell of its grid, in its coordinates; 0 for a formula */

    /* Threads may call it at once, each with its own `scratch`: NULL at first, the flow's to set,
     * and given to `release_scratch` (which may be NULL) before the flow is closed. */
    rates_kernel *rates;
    void (*release_scratch)(void *scratch);

    /* The same rates, of a flow that finds them as floats. May be NULL. */
    float_rates_kernel *float_rates;

    /* A quicker way to the rates on four sides of each point, to first order. May be NULL. */
    sides_kernel *side_rates;

    /* Sets on_land[i] to 1 where a point is on land, and leaves the rest. May be NULL. */
    land_kernel *mark_land;

    /* Moves or flags particles after each step, once the walls have stopped them. May be NULL. */
    ltve_status (*settle_step)(const flow *self, void **scratch, const step_batch *batch,
                               ltve_error *error);

    /* Whether the last two would do nothing to steps within a box of the domain. May be NULL. */
    clear_kernel *is_clear;

    void (*close)(flow *self);
};

/* The start of a flow that is like `inner` but for its `rates`. */
static inline flow flow_with_rates(const flow *inner, rates_kernel *rates)
{
    flow outer = *inner;
    outer.rates = rates;
    outer.float_rates = NULL;
    outer.side_rates = NULL;
    return outer;
}

static inline void flow_release_scratch(const flow *field, void *scratch)
{
    if (scratch && field->release_scratch)
        field->release_scratch(scratch);
}

#endif
