#include "flow/spline/gridded.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "flow/spline/slice.h"

/* Bounds on the default step: the cells that the fastest and that typical water cross in it, and
 * its share of the interval between frames. docs/performance.md has the errors that follow. */
#define TOP_CELLS_PER_STEP 2.5
#define TYPICAL_CELLS_PER_STEP (1.0 / 3)
#define INTERVALS_PER_STEP 0.5

enum { TIME_FIT_BLOCK = 512 }; /* doubles of each plane */

static void close_flow(flow *self)
{
    gridded_flow *field = (gridded_flow *)self;
    for (size_t i = 0; field->planes && i < field->plane_count; i++)
        free(field->planes[i]);
    free((void *)field->planes);
    free(field->land);
    spline_axis_release(&field->time);
    free(field);
}

/* The frames that the time spline passes through: all of the window's but the empty ones. */
typedef struct {
    gridded_flow *field;
    size_t count;
    double *times;
    const double **values;
    double *blocks[MOST_THREADS];
} time_fit;

/* Through a block of its own, since the planes written may be the frames read. */
static ltve_status fit_block(void *context, size_t worker, size_t item, ltve_error *error)
{
    time_fit *fit = context;
    const gridded_flow *field = fit->field;
    size_t offset = item * TIME_FIT_BLOCK,
           length = smaller_size(field->plane->length - offset, TIME_FIT_BLOCK);
    size_t pitch = cache_friendly_pitch(TIME_FIT_BLOCK);
    if (!fit->blocks[worker])
        fit->blocks[worker] = allocate_doubles(field->plane_count * pitch);
    double **lines = calloc(field->plane_count, sizeof *lines);
    bool fitted = lines && fit->blocks[worker];
    for (size_t i = 0; fitted && i < field->plane_count; i++)
        lines[i] = fit->blocks[worker] + i * pitch;
    fitted =
        fitted && spline_axis_fit(&field->time, field->level, fit->values, offset, length, lines);
    for (size_t i = 0; fitted && i < field->plane_count; i++)
        memcpy(field->planes[i] + offset, lines[i], length * sizeof(double));
    free((void *)lines);
    return fitted ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status fit_in_time(time_fit *fit, const execution *how, ltve_error *error)
{
    gridded_flow *field = fit->field;
    size_t length = field->plane->length;
    for (size_t i = 0; i < field->plane_count; i++)
        if (!field->planes[i] && !(field->planes[i] = allocate_doubles(length)))
            return FAIL_MEMORY(error);
    if (fit->count == 1) {
        memmove(field->planes[0], fit->values[0], length * sizeof(double));
        return LTVE_OK;
    }
    TRY(spline_axis_init(&field->time, (grid_axis){fit->count, fit->times, false}, 0, error));
    ltve_status status =
        parallel_for(how, NULL, divide_up(length, TIME_FIT_BLOCK), fit_block, fit, error);
    for (size_t worker = 0; worker < how->threads; worker++)
        free(fit->blocks[worker]);
    return status;
}

static void gather_frames(frame_cache *cache, bool keep_frames, time_fit *fit)
{
    gridded_flow *field = fit->field;
    for (size_t i = field->frames.first; i < field->frames.first + field->frames.count; i++) {
        fitted_frame *frame = &cache->frames[i];
        if (frame->empty)
            continue;
        field->rates.top = fmax(field->rates.top, frame->rates.top);
        field->rates.typical = fmax(field->rates.typical, frame->rates.typical);
        fit->times[fit->count] = cache->data->times[i];
        fit->values[fit->count] = frame->coefficients;
        if (!keep_frames) {
            field->planes[fit->count] = frame->coefficients;
            frame->coefficients = NULL;
        }
        fit->count++;
    }
    field->plane_count = fit->count == 1 ? 1 : fit->count + 2;
}

static ltve_status build_planes(gridded_flow *field, frame_cache *cache, time_window window,
                                bool keep_frames, const execution *how, ltve_error *error)
{
    size_t count = field->frames.count;
    time_fit fit = {.field = field,
                    .times = calloc(count, sizeof *fit.times),
                    .values = calloc(count, sizeof *fit.values)};
    bool *empty = calloc(count, sizeof *empty);
    field->planes = calloc(count + 2, sizeof *field->planes);
    ltve_status status =
        fit.times && fit.values && empty && field->planes ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++)
        empty[i] = cache->frames[field->frames.first + i].empty;
    if (status == LTVE_OK)
        status = window_check_empty(cache->data, window, field->frames, empty, error);
    if (status == LTVE_OK) {
        gather_frames(cache, keep_frames, &fit);
        status = fit_in_time(&fit, how, error);
    }
    free(empty);
    free((void *)fit.values);
    free(fit.times);
    return status;
}

static ltve_status find_land(gridded_flow *field, const frame_cache *cache, ltve_error *error)
{
    static land_kernel *const mark_land[] = {KERNEL_VARIANTS(gridded_mark_land)};
    size_t nodes = cache->domain->x.count * cache->domain->y.count;
    uint8_t *land = field->land = malloc(nodes);
    if (!land)
        return FAIL_MEMORY(error);
    memset(land, 1, nodes);
    for (size_t frame = 0; frame < field->frames.count; frame++) {
        const uint8_t *missing = cache->frames[field->frames.first + frame].missing;
#pragma omp simd
        for (size_t i = 0; i < nodes; i++)
            land[i] &= missing[i];
    }
    for (size_t i = 0; i < nodes; i++)
        land[i] |= cache->marked_land[i];
    field->base.mark_land = memchr(land, 1, nodes) ? mark_land[field->level] : NULL;
    return LTVE_OK;
}

static ltve_status require_room(const frame_cache *cache, frame_range frames, bool keep_frames,
                                size_t threads, ltve_error *error)
{
    /* Each thread also has its slices, or before that a frame being read and fitted. */
    double planes = (double)frames.count * (keep_frames ? 2.07 : 1.07) + 2 + 3 * (double)threads;
    return require_memory(planes * (double)cache->plane.length * sizeof(double),
                          "the window's velocity",
                          "choose a smaller --domain or a shorter --duration", error);
}

ltve_status gridded_flow_open(frame_cache *cache, time_window window, bool keep_frames,
                              const execution *how, gridded_flow **opened, ltve_error *error)
{
    static rates_kernel *const rates[] = {KERNEL_VARIANTS(gridded_rates)};
    frame_range frames;
    TRY(window_frames(cache->data, window, &frames, error));
    TRY(require_room(cache, frames, keep_frames, how->threads, error));
    TRY(frame_cache_load(cache, frames, how, error));

    box edges = cache->domain->extent;
    if (cache->domain->periodic) {
        edges.west = -INFINITY;
        edges.east = INFINITY;
    }
    gridded_flow *field = malloc(sizeof *field);
    if (!field)
        return FAIL_MEMORY(error);
    *field = (gridded_flow){.base = {cache->data->system, edges, edges, rates[how->level],
                                     slices_release, NULL, close_flow},
                            .level = how->level,
                            .plane = &cache->plane,
                            .frames = frames,
                            .inherited_step = cache->data->inherited_step};
    ltve_status status = find_land(field, cache, error);
    if (status == LTVE_OK)
        status = build_planes(field, cache, window, keep_frames, how, error);
    if (status == LTVE_OK)
        *opened = field;
    else
        close_flow(&field->base);
    return status;
}

double gridded_flow_default_step(const gridded_flow *field)
{
    if (field->inherited_step > 0)
        return field->inherited_step;
    double rate =
        fmax(field->rates.top / TOP_CELLS_PER_STEP, field->rates.typical / TYPICAL_CELLS_PER_STEP);
    double step = rate > 0 ? 1 / rate : INFINITY;
    if (field->time.node_count == 0)
        return step;
    return fmin(step,
                INTERVALS_PER_STEP * usual_interval(field->time.knots, field->time.node_count));
}
