/* Sharing independent items among threads. */
#ifndef LTVE_COMPUTE_PARALLEL_H
#define LTVE_COMPUTE_PARALLEL_H

#include <stddef.h>

#include "base/observer.h"
#include "compute/level.h"

enum { MOST_THREADS = 1024 };

/* How work is carried out. The number of threads never changes a result. */
typedef struct {
    simd_level level;
    size_t threads;
    const observer *watcher;
} execution;

/* `threads` of 0 means all cores. */
ltve_status execution_init(execution *how, size_t threads, const observer *watcher,
                           ltve_error *error);

/* `worker` is below the number of threads, and no two calls with the same one overlap. */
typedef ltve_status parallel_task(void *context, size_t worker, size_t item, ltve_error *error);

/* Runs items 0 to count - 1, starting them in order, until one fails; the error is that of the
 * lowest item. Progress is reported as `activity`, unless NULL, from the calling thread alone. */
ltve_status parallel_for(const execution *how, const char *activity, size_t count,
                         parallel_task *task, void *context, ltve_error *error);

/* A task that may take long calls this often, and returns its failure, so that the work can be
 * cancelled within an item. It costs a few nanoseconds. */
ltve_status parallel_pulse(ltve_error *error);

#endif
