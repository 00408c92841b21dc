/* Finding seeds in a flow. */
#ifndef LTVE_TRACKS_SEEDS_H
#define LTVE_TRACKS_SEEDS_H

#include "flow/flow.h"
#include "tracks/source.h"

typedef struct {
    batch_pairs world, at;        /* in the mesh's coordinates, and in the flow's */
    uint8_t status[BATCH_POINTS]; /* 0 on water */
} placed_seeds;

/* Up to a batch of the seeds of a mesh row. `scratch` is the flow's. */
ltve_status seeds_place(const flow *field, void **scratch, const seed_mesh *mesh, size_t row,
                        size_t first_column, size_t count, placed_seeds *seeds, ltve_error *error);

ltve_status seeds_require_water(const flow *field, const seed_mesh *mesh, ltve_error *error);

#endif
