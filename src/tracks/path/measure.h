/* The seam for what is measured along a path. A measure sees each batch after every step, and keeps
 * its running value for each particle. */
#ifndef LTVE_TRACKS_PATH_MEASURE_H
#define LTVE_TRACKS_PATH_MEASURE_H

#include "tracks/path/gradient.h"
#include "tracks/source.h"
#include "tracks/stepper.h"

/* What is kept beside one batch. `values` start at zero. */
typedef struct {
    _Alignas(64) double values[PATH_VALUES][BATCH_POINTS];
    batch_pairs last_place;                                          /* for exit_time */
    double last_point[3][BATCH_POINTS], last_chord[3][BATCH_POINTS]; /* for path_length */
} path_memory;

/* Times are in the fields' unit: days, or an analytic flow's own. */
typedef struct {
    const flow *field;
    space_kind space; /* of the seeds, which a model's grid does not share */
    const particle_batch *particles;
    size_t done; /* steps */
    double step; /* signed */

    /* These are for measures that ask for the gradient, which see only some of the steps. */
    const flow_gradient *gradient;
    double mean_vorticity; /* over the region's water, in the gradient's unit */
    double weight; /* turns the gradient into this moment's part of its mean per unit of time */
} path_moment;

typedef void measure_kernel(const path_moment *now, path_memory *memory);

DECLARE_KERNEL(measure_kernel, measure_lavd);
DECLARE_KERNEL(measure_kernel, measure_dilation);
DECLARE_KERNEL(measure_kernel, measure_length);
measure_kernel measure_exit_time;

#endif
