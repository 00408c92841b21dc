/* Times one evaluation of the gridded flow with its data in the cache, and the processor's clock.
 * Prints a line of JSON for each level. */
#include <math.h>

#include "api/array_currents.h"
#include "flow/spline/gridded.h"
#include "timing.h"

enum { SIDE = 60, CALLS = 500, REPEATS = 200 };

/* A chain of dependent additions takes a cycle each. */
static double cycles_per_second(void)
{
    enum { ROUNDS = 50000, CHAIN = 16 };
    size_t sum = 0, one = 1;
    __asm__ volatile("" : "+r"(one));
    double began = seconds_now();
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 16
        for (int link = 0; link < CHAIN; link++) {
            sum += one;
            __asm__ volatile("" : "+r"(sum));
        }
    return (double)ROUNDS * CHAIN / (seconds_now() - began);
}

static void time_level(frame_cache *cache, simd_level level)
{
    ltve_error error;
    gridded_flow *gridded = NULL;
    require(gridded_flow_open(cache, (time_window){.duration = 1}, &(execution){level, 1, NULL},
                              &gridded, &error),
            &error);
    flow *field = &gridded->base;
    _Alignas(64) double x[BATCH_POINTS], y[BATCH_POINTS], u[BATCH_POINTS], v[BATCH_POINTS];
    for (size_t i = 0; i < BATCH_POINTS; i++) { /* a row of seeds that a current has bent */
        x[i] = 10 + (double)i / 4;
        y[i] = 30 + 6 * sin((double)i / 10);
    }
    void *scratch = NULL;
    double best = INFINITY, clock = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double began = seconds_now();
        for (int call = 0; call < CALLS; call++)
            require(field->rates(field, &scratch, &(point_batch){0.5, BATCH_POINTS, x, y, u, v},
                                 &error),
                    &error);
        best = fmin(best, (seconds_now() - began) / CALLS / BATCH_POINTS);
        clock = fmax(clock, cycles_per_second());
    }
    printf("{\"level\": \"%s\", \"seconds\": %g, \"clock\": %g}\n", simd_name(level), best, clock);
    flow_release_scratch(field, scratch);
    field->close(field);
}

int main(void)
{
    static double nodes[SIDE], values[2 * SIDE * SIDE];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        nodes[i % SIDE] = (double)(i % SIDE);
        values[i] = sin((double)i);
    }
    const ltve_arrays arrays = {0, LTVE_SPHERE, SIDE, SIDE, 2, nodes, nodes, nodes, values, values};
    ltve_error error;
    simd_level best = SIMD_SCALAR;
    currents *grid = NULL;
    grid_domain domain;
    frame_cache cache;
    require(simd_select(&best, &error), &error);
    require(
        array_currents_open(&arrays, (coordinates){SPACE_SPHERE, CALENDAR_STANDARD}, &grid, &error),
        &error);
    require(domain_select(grid, (optional_box){0}, &domain, &error), &error);
    require(frame_cache_init(&cache, grid, &domain, false, &error), &error);
    cache.single_precision = true;
    for (int level = (int)best; level >= 0; level--)
        time_level(&cache, (simd_level)level);
    frame_cache_release(&cache);
    domain_release(&domain);
    grid->close(grid);
    return 0;
}
