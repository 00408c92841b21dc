/* Copying a batch's positions into a patch. */
#ifndef LTVE_TRACKS_RUNS_H
#define LTVE_TRACKS_RUNS_H

#include "compute/level.h"
#include "tracks/source.h"

/* A batch is filled with strips of seeds this wide, so that each vector huddles in a few cells. */
enum { STRIP_COLUMNS = 8 };

/* Seeds that are neighbours both in a row of the patch and in a batch. */
typedef struct {
    uint16_t row, column, batch;
    uint8_t lane, count;
} seed_run;

/* Stores x and y as `sample`, for the runs from `first` that share its batch. Returns the next. */
typedef const seed_run *record_kernel(const seed_run *first, const seed_run *end, const double *x,
                                      const double *y, const track_patch *patch, size_t sample);
DECLARE_KERNEL(record_kernel, record_runs);

#endif
