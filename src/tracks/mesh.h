/* Laying out seeds. */
#ifndef LTVE_TRACKS_MESH_H
#define LTVE_TRACKS_MESH_H

#include "tracks/source.h"

#define MOST_SEEDS 2e9 /* trajectory numbers are 32-bit */
#define MOST_SAMPLES 1e5

/* Seeds from the south-west corner, `spacing` apart. If they circle a periodic domain, the column
 * that would repeat the first is dropped and the mesh wraps. */
ltve_status mesh_over(box region, double spacing, bool periodic, seed_mesh *mesh,
                      ltve_error *error);

ltve_status require_sample_count(double samples, ltve_error *error);

#endif
