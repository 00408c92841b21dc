/* Taking the measures that were asked for, as batches follow a course. */
#ifndef LTVE_TRACKS_PATH_METER_H
#define LTVE_TRACKS_PATH_METER_H

#include "compute/parallel.h"
#include "tracks/path/measure.h"

/* Threads may share it. */
typedef struct {
    const course *path;
    coordinates system; /* of the seeds */
    unsigned values;    /* the set that it measures; if that is empty, it is not to be read */
    size_t strides[PATH_VALUES]; /* steps from one gradient to the next; 0 if a value needs none */
    double nudge;
    double *mean_vorticity; /* for each of LAVD's gradients, or NULL */
} path_meter;

/* `wanted` is a set of path values, `region` is for LAVD's mean, and `spacing` stands in for the
 * cell of a formula. Release the meter whatever the result. */
ltve_status path_meter_init(path_meter *meter, const course *path, coordinates system,
                            unsigned wanted, box region, double spacing, const execution *how,
                            ltve_error *error);
void path_meter_release(path_meter *meter);

/* To be called for each batch with `done` from 0 to the course's steps. */
ltve_status path_meter_read(const path_meter *meter, void **scratch, size_t done,
                            const particle_batch *particles, path_memory *memory,
                            ltve_error *error);

/* The gradient at some points, after `done` steps. */
ltve_status path_meter_gradient(const path_meter *meter, void **scratch, size_t done, size_t count,
                                const double *x, const double *y, flow_gradient *found,
                                ltve_error *error);

#endif
