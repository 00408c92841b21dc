#include "compute/parallel.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdint.h>

ltve_status execution_init(execution *how, size_t threads, const observer *watcher,
                           ltve_error *error)
{
    if (threads > MOST_THREADS)
        return FAIL(error, LTVE_USAGE, "--threads %zu is past the limit of %d", threads,
                    MOST_THREADS);
    how->threads = threads ? threads : (size_t)omp_get_max_threads();
    how->threads = smaller_size(how->threads, MOST_THREADS);
    how->watcher = watcher;
    return simd_select(&how->level, error);
}

ltve_status parallel_for(const execution *how, const char *activity, size_t count,
                         parallel_task *task, void *context, ltve_error *error)
{
    const observer *watcher = activity ? how->watcher : NULL;
    TRY(observer_progress(watcher, activity, 0, error));
    atomic_size_t next = 0, done = 0, failed_item = SIZE_MAX;
#pragma omp parallel num_threads((int)smaller_size(how->threads, count ? count : 1))
    {
        size_t worker = (size_t)omp_get_thread_num();
        for (size_t item = 0; failed_item == SIZE_MAX && (item = next++) < count;) {
            ltve_error own;
            ltve_status status = task(context, worker, item, &own);
            double fraction = (double)++done / (double)count;
            if (status == LTVE_OK && worker == 0 && fraction < 1)
                status = observer_progress(watcher, activity, fraction, &own);
            if (status == LTVE_OK)
                continue;
#pragma omp critical(ltve_parallel_failure)
            if (item < failed_item) {
                failed_item = item;
                *error = own;
            }
        }
    }
    return failed_item == SIZE_MAX ? observer_progress(watcher, activity, 1, error) : error->status;
}
