/* Computing the parts of a series that are not there yet. */
#ifndef LTVE_PIPELINE_SERIES_PART_WORK_H
#define LTVE_PIPELINE_SERIES_PART_WORK_H

#include "pipeline/series/parts.h"

typedef struct {
    const series_plan *series;
    const part_list *kept;
    double *steps;      /* of each window */
    observer whole;     /* reports a part's progress as the series' */
    execution how;      /* with that observer */
    double done, total; /* windows */
    double part_share;  /* of a window; 0 while frames are being read */
} part_worker;

/* All ranks together have `windows` to compute. Release it whatever the result. */
ltve_status part_worker_init(part_worker *worker, const series_plan *series, const part_list *kept,
                             size_t windows, ltve_error *error);
void part_worker_release(part_worker *worker);

/* Computes this rank's share of what those files lack. All of `team` must be given the same. */
ltve_status parts_compute(part_worker *worker, const size_t *files, size_t count,
                          const process_team *team, ltve_error *error);

#endif
