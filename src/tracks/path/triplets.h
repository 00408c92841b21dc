/* AVISO's FSLE. Each seed has two satellites of its own, east and north of it, and the three are
 * followed only until one satellite is far enough away. */
#ifndef LTVE_TRACKS_PATH_TRIPLETS_H
#define LTVE_TRACKS_PATH_TRIPLETS_H

#include "tracks/source.h"
#include "tracks/stepper.h"

typedef struct {
    double separation, distance; /* the first and the last, in the seeds' coordinates */
    double longest_step;         /* beside the mesh's own bound; the stop falls on a step */
} triplet_plan;

/* Sets the TRIPLET_VALUES of a patch of the source's mesh. `path` must be RK4's. */
ltve_status triplets_follow(const triplet_plan *plan, const course *path,
                            const track_source *source, void **scratch, const track_patch *patch,
                            ltve_error *error);

/* Sets apart[i] to a number above 0 where `a` and `b` are more than `distance` apart. */
typedef void parting_kernel(bool sphere, double distance, size_t count, const batch_pairs *a,
                            const batch_pairs *b, double *apart);
DECLARE_KERNEL(parting_kernel, mark_parted);

#endif
