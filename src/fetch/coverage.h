/* Whether a source's frames cover a period, and what to do if they do not. */
#ifndef LTVE_FETCH_COVERAGE_H
#define LTVE_FETCH_COVERAGE_H

#include "fetch/period.h"
#include "grid/frame_times.h"

typedef struct {
    const product *wanted;
    const double *times; /* rising: the server's, and those that the folder holds */
    size_t count;
    double interval;     /* s between frames, if none is missing */
    double run_interval; /* the usual one in the folder once it is filled, by which `run` judges */
    period asked;
} coverage;

/* Whether it is covered, with no frame missing. */
bool coverage_is_complete(const coverage *held);

/* Accepts what `run` accepts, with a note of any gaps. `verdict` gets lines for a dry run. */
ltve_status coverage_judge(const coverage *held, bool allow_gaps, const observer *watcher,
                           text_buffer *verdict, ltve_error *error);

#endif
