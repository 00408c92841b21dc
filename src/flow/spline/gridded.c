#include "flow/spline/gridded.h"

#include <math.h>
#include <stdlib.h>

#include "flow/spline/slice.h"

#define FASTER_BEYOND_HOME (5.0 / 3) /* allows for water whose speed was not read */

/* The fewest RK4 steps between two frames. */
enum { STEPS_PER_FRAME = 3, RELEASE_1_STEPS_PER_FRAME = 2 };

static double nodes_per_cell(const frame_cache *cache)
{
    return (double)larger_size(cache->data->nodes_per_cell, 1);
}

ltve_status marks_near(window_blocks *window, box span, unsigned *found, ltve_error *error)
{
    static marks_kernel *const find[] = {KERNEL_VARIANTS(gridded_marks_near)};
    return find[window->alone.level](window, span, found, error);
}

static ltve_status is_clear(const flow *self, box span, bool *clear, ltve_error *error)
{
    unsigned nearby = 0;
    TRY(marks_near(((const gridded_flow *)self)->window, span, &nearby, error));
    *clear = !nearby;
    return LTVE_OK;
}

static void close_flow(flow *self)
{
    gridded_flow *field = (gridded_flow *)self;
    window_blocks_release(field->window);
    free(field->window);
    free(field);
}

static ltve_status check_empty_frames(const frame_cache *cache, time_window window,
                                      ltve_error *error)
{
    bool *empty = calloc(cache->loaded.count, sizeof *empty);
    if (!empty)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < cache->loaded.count; i++)
        empty[i] = cache->frames[cache->loaded.first + i].empty;
    ltve_status status = window_check_empty(cache->data, window, cache->loaded, empty, error);
    free(empty);
    return status;
}

ltve_status gridded_flow_open(frame_cache *cache, time_window window, const execution *how,
                              gridded_flow **opened, ltve_error *error)
{
    static rates_kernel *const rates[][SIMD_LEVELS] = {{KERNEL_VARIANTS(gridded_rates)},
                                                       {KERNEL_VARIANTS(gridded_single_rates)}};
    static float_rates_kernel *const float_rates[] = {KERNEL_VARIANTS(gridded_float_rates)};
    static sides_kernel *const sides[] = {KERNEL_VARIANTS(gridded_single_sides)};
    static land_kernel *const mark_land[] = {KERNEL_VARIANTS(gridded_mark_land)};
    frame_range frames;
    TRY(window_frames(cache->data, window, &frames, error));
    TRY(frame_cache_load(cache, frames, how, error));
    TRY(check_empty_frames(cache, window, error));

    const grid_domain *domain = cache->domain;
    box edges = domain->extent;
    if (domain->periodic) {
        edges.west = -INFINITY;
        edges.east = INFINITY;
    }
    double cell = fmin(axis_spacing(domain->x), axis_spacing(domain->y)) * nodes_per_cell(cache);
    gridded_flow *field = malloc(sizeof *field);
    window_blocks *blocks = field ? malloc(sizeof *blocks) : NULL;
    if (!blocks) {
        free(field);
        return FAIL_MEMORY(error);
    }
    *field = (gridded_flow){.base = {.system = cache->data->system,
                                     .chart = cache->data->chart,
                                     .domain = edges,
                                     .walls = edges,
                                     .cell = cell,
                                     .rates = rates[cache->single_precision][how->level],
                                     .release_scratch = slices_release,
                                     .mark_land = mark_land[how->level],
                                     .is_clear = is_clear,
                                     .close = close_flow},
                            .plane = &cache->plane,
                            .window = blocks,
                            .frames = frames};
    if (cache->single_precision)
        field->base.float_rates = float_rates[how->level];
    if (cache->single_precision && cache->plane.x.even && cache->plane.y.even)
        field->base.side_rates = sides[how->level];
    ltve_status status = window_blocks_init(blocks, cache, how->level, error);
    if (status == LTVE_OK)
        *opened = field;
    else
        close_flow(&field->base);
    return status;
}

double gridded_flow_crossing_step(const gridded_flow *field)
{
    const window_blocks *window = field->window;
    const node_range home = window->cache->home, all = window->cache->domain->range;
    double step = INFINITY;
    for (size_t i = 0; i < window->frame_count; i++) {
        crossing_rates rates = window->cache->frames[window->frames[i]].rates;
        rates.top *= home.columns < all.columns || home.rows < all.rows ? FASTER_BEYOND_HOME : 1;
        step = fmin(step, crossing_step(rates));
    }
    return step * nodes_per_cell(window->cache);
}

double gridded_flow_frame_step(const gridded_flow *field, bool as_release_1)
{
    const window_blocks *window = field->window;
    if (window->frame_count == 1)
        return INFINITY;
    return usual_interval(window->time.knots, window->time.node_count) /
           (as_release_1 ? RELEASE_1_STEPS_PER_FRAME : STEPS_PER_FRAME);
}

double gridded_flow_default_step(const gridded_flow *field, bool as_release_1)
{
    const double inherited = field->window->cache->data->inherited_step;
    return inherited > 0 ? inherited
                         : fmin(gridded_flow_crossing_step(field),
                                gridded_flow_frame_step(field, as_release_1));
}
