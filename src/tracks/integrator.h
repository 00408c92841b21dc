/* Trajectories integrated on demand from a flow. */
#ifndef LTVE_TRACKS_INTEGRATOR_H
#define LTVE_TRACKS_INTEGRATOR_H

#include "compute/parallel.h"
#include "flow/flow.h"
#include "tracks/path/triplets.h"

#define MOST_STEPS 1e7 /* along one trajectory */

typedef struct {
    seed_mesh mesh;
    size_t samples;
    double start, duration;
    double longest_step; /* for RK4; another method takes its own share of it */
    bool multistep;      /* the method need not be RK4 */
    bool extend;         /* --boundary extend */

    unsigned path_values; /* the set to measure */
    box region;           /* over which LAVD's mean is taken */
    triplet_plan triplets;
    bool triplets_only; /* the mesh's own particles need not move */
} integration;

/* The source owns `field`, which is closed on failure too. It tells the method and the step
 * that it takes. */
ltve_status integrator_open(flow *field, const integration *plan, const execution *how,
                            track_source **opened, const char **method, double *step,
                            ltve_error *error);

#endif
