/* The interpolate stage: the domain's velocity on its own nodes and frames, or on finer ones. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "grid/chart/charted.h"
#include "netcdf/format_version.h"
#include "pipeline/coast_rules.h"
#include "pipeline/native_velocity.h"
#include "pipeline/provenance.h"
#include "pipeline/stages.h"
#include "pipeline/velocity_gaps.h"

#define MOST_REFINED_NODES 1e9
#define MOST_REFINED_FRAMES 1e6

typedef struct {
    currents *data;
    const stage_context *context;
    currents *plane; /* on a model's grid, in place of `domain` */
    grid_domain domain;
    time_window window;
    frame_range frames;
    metadata attributes;
    velocity_layout layout;
    velocity_file file;
    uint8_t *land;
    coastal coast;

    /* Used only when refining. */
    frame_cache cache;
    gridded_flow *spline;
    grid_axis x, y, times;
    double *values[MOST_THREADS];
    void *scratch[MOST_THREADS];
} interpolation;

static size_t node_count(const interpolation *job)
{
    return job->layout.x.count * job->layout.y.count;
}

static ltve_status create_file(interpolation *job, size_t threads, ltve_error *error)
{
    TRY(require_memory((double)node_count(job) * (double)threads * (2 * sizeof(double) + 2),
                       "a frame of velocity on each thread",
                       "choose a smaller --domain or a coarser --resolution", error));
    job->land = calloc(pad_to_lanes(node_count(job)) + WIDEST_LANES, 1);
    if (!job->land)
        return FAIL_MEMORY(error);
    return velocity_file_create(&job->file, job->context->output, &job->layout, &job->attributes,
                                error);
}

/* One frame at a time, so that any length of data fits in memory. */
static ltve_status copy_frames(interpolation *job, double *u, uint8_t *missing, bool *empty,
                               ltve_error *error)
{
    size_t nodes = node_count(job), written = 0;
    currents *data = NULL;
    uint8_t *ever_missing = missing + nodes;
    TRY(coastal_currents(&job->coast, job->data, &job->domain, job->frames, &job->context->how,
                         &data, error));
    memset(job->land, LACK_MISSING, nodes);
    for (size_t i = 0; i < job->frames.count; i++) {
        size_t frame = job->frames.first + i;
        TRY(observer_progress(job->context->how.watcher, "Interpolating",
                              (double)i / (double)job->frames.count, error));
        TRY(currents_read(data, frame, job->domain.range, u, u + nodes, missing, &empty[i], error));
        if (empty[i])
            continue;
        for (size_t node = 0; node < nodes; node++) {
            job->land[node] &= missing[node];
            ever_missing[node] |= missing[node];
        }
        TRY(velocity_file_put_frame(&job->file, written++, data->times[frame], u, u + nodes,
                                    error));
    }
    job->layout.frame_count = written;
    TRY(window_check_empty(data, job->window, job->frames, empty, error));
    TRY(data->read_land(data, job->domain.range, job->land, error));
    for (size_t node = 0; node < nodes; node++)
        if (ever_missing[node] && !job->land[node])
            return velocity_gaps_copy(&job->file, job->data, job->domain.range, job->frames,
                                      job->land, error);
    return LTVE_OK;
}

/* At its own nodes, the spline is the data, as the rules for gaps and coasts complete it. */
static ltve_status write_unrefined(interpolation *job, ltve_error *error)
{
    if (job->data->inherited_step > 0)
        metadata_set_number(&job->attributes, DEFAULT_STEP_ATTRIBUTE, job->data->inherited_step);
    TRY(create_file(job, 1, error));
    double *values = allocate_doubles(2 * node_count(job));
    uint8_t *missing = calloc(2, node_count(job));
    bool *empty = calloc(job->frames.count, sizeof *empty);
    ltve_status status = values && missing && empty
                             ? copy_frames(job, values, missing, empty, error)
                             : FAIL_MEMORY(error);
    free(empty);
    free(missing);
    free(values);
    return status;
}

/* Samples the spline at the nodes from `first` on, into u and v, or else marks their land. */
static ltve_status sample_nodes(const interpolation *job, size_t first, double time, void **scratch,
                                double *u, double *v, ltve_error *error)
{
    double x[BATCH_POINTS], y[BATCH_POINTS];
    size_t count = smaller_size(node_count(job) - first, BATCH_POINTS),
           columns = job->layout.x.count;
    point_batch batch = {time, pad_to_lanes(count), x, y, u, v};
    for (size_t i = 0; i < batch.count; i++) {
        size_t node = first + smaller_size(i, count - 1);
        x[i] = job->layout.x.nodes[node % columns];
        y[i] = job->layout.y.nodes[node / columns];
    }
    const flow *field = &job->spline->base;
    if (u)
        return field->rates(field, scratch, &batch, error);
    return field->mark_land(field, scratch, &batch, job->land + first, error);
}

static ltve_status write_refined_frame(void *context, size_t worker, size_t frame,
                                       ltve_error *error)
{
    interpolation *job = context;
    size_t padded = pad_to_lanes(node_count(job));
    if (!job->values[worker] && !(job->values[worker] = allocate_doubles(2 * padded)))
        return FAIL_MEMORY(error);
    double *u = job->values[worker], *v = u + padded, time = job->times.nodes[frame];
    for (size_t first = 0; first < node_count(job); first += BATCH_POINTS)
        TRY(sample_nodes(job, first, time, &job->scratch[worker], u + first, v + first, error));
    return velocity_file_put_frame(&job->file, frame, time, u, v, error);
}

/* The spacing is the largest that is within `resolution` and keeps the domain's edges. */
static ltve_status refine_space(interpolation *job, quantity typed, ltve_error *error)
{
    double resolution = 0;
    TRY(distance_resolve(typed, job->data->system.space, "--resolution", &resolution, error));
    if (!(resolution > 0))
        return FAIL(error, LTVE_USAGE, "--resolution must be above zero");
    box edges = job->domain.extent;
    const double low[] = {edges.west, edges.south},
                 span[] = {edges.east - edges.west, edges.north - edges.south};
    const double cells[] = {fmax(1, ceil(span[0] / resolution - 1e-6)),
                            fmax(1, ceil(span[1] / resolution - 1e-6))};
    if (!((cells[0] + 1) * (cells[1] + 1) <= MOST_REFINED_NODES))
        return FAIL(error, LTVE_TOO_LARGE,
                    "--resolution %g would need %.6g x %.6g nodes, past the limit of %g",
                    resolution, cells[0] + 1, cells[1] + 1, MOST_REFINED_NODES);
    for (size_t a = 0; a < 2; a++) {
        grid_axis *axis = a ? &job->y : &job->x;
        axis->count = (size_t)cells[a] + (a || !job->domain.periodic);
        if (axis->count < 2)
            return FAIL(error, LTVE_USAGE, "--resolution %g is coarser than the domain",
                        resolution);
        if (!(axis->nodes = calloc(axis->count, sizeof(double))))
            return FAIL_MEMORY(error);
        for (size_t i = 0; i < axis->count; i++)
            axis->nodes[i] = low[a] + span[a] * (double)i / cells[a];
    }
    job->layout.x = job->x;
    job->layout.y = job->y;
    metadata_set_number(&job->attributes, "resolution", resolution);
    return LTVE_OK;
}

/* Whole intervals from the start, over the window and a margin for the next stage's spline. If the
 * data ends before they have covered the window, its own end is added. */
static ltve_status refine_time(interpolation *job, double interval, ltve_error *error)
{
    const spline_axis *axis = &job->spline->window->time;
    double start = job->window.start, low = axis->knots[0], high = axis->knots[axis->cell_count];
    double earlier = window_earlier(job->window), later = window_later(job->window);
    double first = fmax(floor((earlier - start) / interval) - SPLINE_MARGIN_FRAMES,
                        ceil((low - start - TIME_TOLERANCE) / interval));
    double last = fmin(ceil((later - start) / interval) + SPLINE_MARGIN_FRAMES,
                       floor((high - start + TIME_TOLERANCE) / interval));
    if (!(last - first < MOST_REFINED_FRAMES))
        return FAIL(error, LTVE_TOO_LARGE,
                    "--interval %s would need %.3g frames, past the limit of %g",
                    label_seconds(interval).text, last - first + 1, MOST_REFINED_FRAMES);
    size_t whole = (size_t)(last - first + 1);
    double *times = job->times.nodes = calloc(whole + 2, sizeof(double));
    if (!times)
        return FAIL_MEMORY(error);
    if (start + first * interval > earlier + TIME_TOLERANCE)
        times[job->times.count++] = low;
    for (size_t i = 0; i < whole; i++)
        times[job->times.count++] = start + (first + (double)i) * interval;
    if (start + last * interval < later - TIME_TOLERANCE)
        times[job->times.count++] = high;
    metadata_set_number(&job->attributes, "interval", interval);
    return LTVE_OK;
}

static ltve_status keep_frame_times(interpolation *job, ltve_error *error)
{
    const spline_axis *axis = &job->spline->window->time;
    job->times.count = axis->node_count ? axis->node_count : 1;
    if (!(job->times.nodes = calloc(job->times.count, sizeof(double))))
        return FAIL_MEMORY(error);
    memcpy(job->times.nodes, axis->node_count ? axis->knots : &job->data->times[job->frames.first],
           job->times.count * sizeof(double));
    return LTVE_OK;
}

static ltve_status write_refined(interpolation *job, const settings *options, ltve_error *error)
{
    const execution *how = &job->context->how;
    double interval = 0;
    if (options->interval.given) {
        TRY(duration_resolve(options->interval, job->data->system.calendar, "--interval", &interval,
                             error));
        if (interval < 0 || job->window.steady)
            return FAIL(error, LTVE_USAGE,
                        "--interval must be above zero, and cannot go with --steady");
    }
    if (options->resolution.given)
        TRY(refine_space(job, options->resolution, error));
    TRY(frame_cache_init(&job->cache, job->data, &job->domain, false, error));
    TRY(coastal_flow_open(&job->coast, &job->cache, job->window, how, &job->spline, error));
    job->spline->in_metres = true;
    metadata_set_number(&job->attributes, DEFAULT_STEP_ATTRIBUTE,
                        fmin(gridded_flow_default_step(job->spline, false), FLT_MAX));
    TRY(interval ? refine_time(job, interval, error) : keep_frame_times(job, error));
    job->layout.frame_count = job->times.count;
    job->layout.single_precision = true;
    TRY(create_file(job, how->threads, error));
    for (size_t first = 0; first < node_count(job); first += BATCH_POINTS)
        TRY(sample_nodes(job, first, 0, &job->scratch[0], NULL, NULL, error));
    TRY(velocity_gaps_sample(&job->file, &job->layout, job->times.nodes, job->spline, error));
    return parallel_for(how, "Interpolating", job->times.count, write_refined_frame, job, error);
}

static ltve_status settle(interpolation *job, const settings *options, ltve_error *error)
{
    currents *data = job->data;
    TRY(require_distinct_output(job->context->output, data->paths, data->path_count, error));
    TRY(coast_rules_check(data, options, error));
    job->coast.rules = coast_rules(data, options);
    TRY(window_in_data(data, options, &job->window, error));
    if (!options->duration.given)
        job->window.duration = fmax(0, currents_end(data) - job->window.start);
    TRY(window_frames(data, job->window, &job->frames, error));
    if (data->model)
        TRY(charted_currents_open(data, options->domain, &job->plane, error));
    else
        TRY(domain_select(data, options->domain, &job->domain, error));
    describe_command("Interpolated currents", job->context->command_line, &job->attributes);
    describe_data(job->plane ? job->plane : data, &job->domain, options, &job->attributes);
    metadata_set_number(&job->attributes, DOMAIN_CUT_ATTRIBUTE,
                        domain_is_cut(job->plane ? job->plane : data, &job->domain));
    metadata_set_text(&job->attributes, "start",
                      label_time(data->system.calendar, job->window.start).text);
    metadata_set_number(&job->attributes, "start_time", job->window.start);
    metadata_set_number(&job->attributes, "duration", job->window.duration);
    describe_inputs(data, job->frames, &job->attributes);
    return LTVE_OK;
}

static ltve_status interpolate(interpolation *job, const settings *options, stage_summary *summary,
                               ltve_error *error)
{
    const currents *data = job->data;
    bool refining = options->resolution.given || options->interval.given;
    if (refining && data->model)
        return FAIL(error, LTVE_USAGE,
                    "velocity.nc keeps a model's own grid and frames, so leave out --resolution "
                    "and --interval; --spacing and --step make the result finer");
    TRY(settle(job, options, error));
    if (job->plane)
        return native_velocity_write(job->plane->chart, job->window, job->frames, &job->attributes,
                                     job->context, summary, error);
    job->layout = (velocity_layout){data->system,      job->domain.x,
                                    job->domain.y,     data->times[job->frames.first],
                                    job->frames.count, false};
    TRY(refining ? write_refined(job, options, error) : write_unrefined(job, error));
    *summary = (stage_summary){.columns = job->layout.x.count,
                               .rows = job->layout.y.count,
                               .times = job->layout.frame_count};
    seed_tally_add(&summary->tally, job->land, node_count(job));
    return velocity_file_put_land(&job->file, job->land, error);
}

static void release(interpolation *job)
{
    for (size_t worker = 0; worker < job->context->how.threads; worker++) {
        free(job->values[worker]);
        if (job->spline)
            flow_release_scratch(&job->spline->base, job->scratch[worker]);
    }
    if (job->spline)
        job->spline->base.close(&job->spline->base);
    coastal_release(&job->coast);
    frame_cache_release(&job->cache);
    domain_release(&job->domain);
    if (job->plane)
        job->plane->close(job->plane);
    metadata_release(&job->attributes);
    free(job->x.nodes);
    free(job->y.nodes);
    free(job->times.nodes);
    free(job->land);
}

ltve_status stage_interpolate(currents *data, const settings *options, const stage_context *context,
                              stage_summary *summary, ltve_error *error)
{
    interpolation job = {.data = data, .context = context};
    ltve_status status = interpolate(&job, options, summary, error);
    if (!job.plane)
        status = output_close(&job.file.output, status, false, error);
    release(&job);
    return status;
}
