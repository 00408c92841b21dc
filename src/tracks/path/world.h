/* From a flow's own coordinates to the seeds', which differ on a model's grid. */
#ifndef LTVE_TRACKS_PATH_WORLD_H
#define LTVE_TRACKS_PATH_WORLD_H

#include <string.h>

#include "flow/flow.h"
#include "grid/chart/chart.h"

static inline void world_positions(const flow *field, size_t count, const double *x,
                                   const double *y, batch_pairs *world)
{
    if (field->chart) {
        chart_to_world(field->chart, count, x, y, world->x, world->y);
    } else {
        memcpy(world->x, x, count * sizeof *x);
        memcpy(world->y, y, count * sizeof *y);
    }
}

#endif
