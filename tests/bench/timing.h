#ifndef LTVE_BENCH_TIMING_H
#define LTVE_BENCH_TIMING_H

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/error.h"

static inline double seconds_now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

static inline void require(ltve_status status, const ltve_error *error)
{
    if (status == LTVE_OK)
        return;
    fprintf(stderr, "%s\n", error->message);
    exit(1);
}

#endif
