/* Figures that sum up the values of some currents, over their whole grid. */
#ifndef LTVE_READ_CENSUS_H
#define LTVE_READ_CENSUS_H

#include "base/observer.h"
#include "grid/currents.h"

typedef struct {
    size_t frames_read;
    size_t empty_frames, first_empty; /* frames without a single value */
    double land_share;                /* of nodes: masked, or missing in every frame */
    double patchy_share;              /* of nodes: missing in some frames that are not empty */
    double top_speed;                 /* m/s, off land */
} census;

/* Reads at most `most_frames`, spread evenly from the first to the last. */
ltve_status census_take(currents *data, size_t most_frames, const observer *watcher,
                        census *counted, ltve_error *error);

#endif
