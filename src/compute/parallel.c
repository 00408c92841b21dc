#include "compute/parallel.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <time.h>

#define PULSE_SECONDS 0.1

typedef struct {
    const observer *watcher;
    const char *activity;
    size_t count;
    atomic_size_t done;
    atomic_bool cancelled;
    double next_pulse; /* s */
} watched_loop;

/* The loop that this thread is working for, and whether it is the one to report. */
static _Thread_local struct shift {
    watched_loop *loop;
    bool reports;
} shift;

static ltve_status report(watched_loop *loop, ltve_error *error)
{
    double fraction = (double)loop->done / (double)loop->count;
    if (fraction < 1 &&
        observer_progress(loop->watcher, loop->activity, fraction, error) != LTVE_OK)
        loop->cancelled = true;
    return loop->cancelled ? LTVE_CANCELLED : LTVE_OK;
}

ltve_status parallel_pulse(ltve_error *error)
{
    watched_loop *loop = shift.loop;
    if (loop && loop->cancelled)
        return FAIL(error, LTVE_CANCELLED, "cancelled");
    if (!loop || !shift.reports)
        return LTVE_OK;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &clock);
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    bool due = loop->next_pulse && now >= loop->next_pulse;
    if (due || !loop->next_pulse)
        loop->next_pulse = now + PULSE_SECONDS;
    return due ? report(loop, error) : LTVE_OK;
}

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

static void *pass_gate(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* OpenMP ends the process if it cannot start a thread, so a team larger than before is tried out.
 * Its threads stay for the next loop. */
static ltve_status require_team(size_t team, ltve_error *error)
{
    static _Thread_local size_t largest = 1;
    if (team <= largest || omp_in_parallel())
        return LTVE_OK;
    pthread_t tried[MOST_THREADS];
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    size_t started = largest;
    pthread_mutex_lock(&gate);
    while (started < team && pthread_create(&tried[started], NULL, pass_gate, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (size_t i = largest; i < started; i++)
        pthread_join(tried[i], NULL);
    if (started < team)
        return FAIL(error, LTVE_TOO_LARGE,
                    "the limits on memory and processes allow only %zu of %zu threads; take fewer "
                    "--threads",
                    started, team);
    largest = team;
    return LTVE_OK;
}

ltve_status parallel_for(const execution *how, const char *activity, size_t count,
                         parallel_task *task, void *context, ltve_error *error)
{
    const observer *watcher = activity ? how->watcher : NULL;
    const size_t team = smaller_size(how->threads, count ? count : 1);
    TRY(require_team(team, error));
    TRY(observer_progress(watcher, activity, 0, error));
    atomic_size_t next = 0, failed_item = SIZE_MAX;
    watched_loop loop = {.watcher = watcher, .activity = activity, .count = count};
#pragma omp parallel num_threads((int)team)
    {
        size_t worker = (size_t)omp_get_thread_num();
        const struct shift outer = shift;
        if (watcher)
            shift = (struct shift){&loop, worker == 0};
        for (size_t item = 0; failed_item == SIZE_MAX && (item = next++) < count;) {
            ltve_error own;
            ltve_status status = task(context, worker, item, &own);
            loop.done++;
            if (status == LTVE_OK && worker == 0)
                status = report(&loop, &own);
            if (status == LTVE_OK)
                continue;
#pragma omp critical(ltve_parallel_failure)
            if (item < failed_item) {
                failed_item = item;
                *error = own;
            }
        }
        shift = outer;
    }
    return failed_item == SIZE_MAX ? observer_progress(watcher, activity, 1, error) : error->status;
}
