#include "flow/extension.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"

#define BLEND_SHARE 0.1 /* of the domain's size along each axis */

enum { LATTICE = 32 }; /* the fit samples the middles of this many by this many cells */

/* rates = mean + gradient * (position - centre), with a gradient that has no divergence. */
typedef struct {
    double mean[2], gradient[2][2];
} linear_field;

typedef struct {
    flow base;
    flow *inner;
    stage_times times;
    bool periodic;
    double centre[2], size[2];
    linear_field *fits; /* one for each stage time */
} extended_flow;

typedef struct {
    double x[BATCH_POINTS], y[BATCH_POINTS];
} pair_arrays;

typedef struct {
    extended_flow *field;
    void *scratch[MOST_THREADS];
} fitting;

static ltve_status fit_linear_field(void *context, size_t worker, size_t item, ltve_error *error)
{
    fitting *job = context;
    const extended_flow *field = job->field;
    double means[2] = {0}, moments[2][2] = {{0}}, spreads[2] = {0};
    for (size_t row = 0; row < LATTICE; row++) {
        pair_arrays at, rate;
        for (size_t i = 0; i < LATTICE; i++) {
            at.x[i] = field->centre[0] + field->size[0] * (((double)i + 0.5) / LATTICE - 0.5);
            at.y[i] = field->centre[1] + field->size[1] * (((double)row + 0.5) / LATTICE - 0.5);
        }
        point_batch batch = {stage_time(field->times, item), LATTICE, at.x, at.y, rate.x, rate.y};
        TRY(field->inner->rates(field->inner, &job->scratch[worker], &batch, error));
        for (size_t i = 0; i < LATTICE; i++) {
            const double offset[] = {at.x[i] - field->centre[0], at.y[i] - field->centre[1]};
            const double rates[] = {rate.x[i], rate.y[i]};
            for (size_t a = 0; a < 2; a++) {
                means[a] += rates[a] / (LATTICE * LATTICE);
                spreads[a] += offset[a] * offset[a];
                moments[a][0] += rates[a] * offset[0];
                moments[a][1] += rates[a] * offset[1];
            }
        }
    }
    /* Least squares; on a symmetric lattice the unknowns separate. Round the globe, nothing may
     * depend on longitude. */
    double along_x = field->periodic ? 0 : 1;
    double strain = along_x * (moments[0][0] - moments[1][1]) / (spreads[0] + spreads[1]);
    field->fits[item] = (linear_field){
        {means[0], means[1]},
        {{strain, moments[0][1] / spreads[1]}, {along_x * moments[1][0] / spreads[0], -strain}}};
    return LTVE_OK;
}

/* Gives the nearest position inside and the mirror image in that edge, and returns the data's
 * weight, which falls smoothly from 1 to 0 across the blend. */
static double reflect(double position, double low, double high, double *nearest, double *mirror)
{
    *nearest = *mirror = position < low ? low : position > high ? high : position;
    if (*nearest == position)
        return 1;
    double depth = fabs(position - *nearest) / (BLEND_SHARE * (high - low));
    if (!(depth < 1))
        return 0;
    *mirror = 2 * *nearest - position;
    return 1 - depth * depth * (3 - 2 * depth);
}

static ltve_status extended_rates(const flow *self, void **scratch, const point_batch *batch,
                                  ltve_error *error)
{
    const extended_flow *field = (const extended_flow *)self;
    const box edges = self->domain;
    pair_arrays nearest, mirror, images[3];
    double weights[BATCH_POINTS];
    bool blending = false;
    for (size_t i = 0; i < batch->count; i++) {
        weights[i] = reflect(batch->x[i], edges.west, edges.east, &nearest.x[i], &mirror.x[i]) *
                     reflect(batch->y[i], edges.south, edges.north, &nearest.y[i], &mirror.y[i]);
        blending |= weights[i] > 0 && (nearest.x[i] != batch->x[i] || nearest.y[i] != batch->y[i]);
    }
    const point_batch probes[] = {
        {batch->time, batch->count, nearest.x, nearest.y, batch->x_rate, batch->y_rate},
        {batch->time, batch->count, mirror.x, nearest.y, images[0].x, images[0].y},
        {batch->time, batch->count, nearest.x, mirror.y, images[1].x, images[1].y},
        {batch->time, batch->count, mirror.x, mirror.y, images[2].x, images[2].y}};
    for (size_t i = 0; i < (blending ? COUNT_OF(probes) : 1); i++)
        TRY(field->inner->rates(field->inner, scratch, &probes[i], error));

    double elapsed = (batch->time - field->times.start) / field->times.duration;
    const linear_field *fit =
        &field->fits[lround(fmin(fmax(elapsed, 0), 1) * (double)field->times.intervals)];
    for (size_t i = 0; i < batch->count; i++) {
        if (nearest.x[i] == batch->x[i] && nearest.y[i] == batch->y[i])
            continue;
        for (size_t a = 0; a < 2; a++) {
            double rates[COUNT_OF(probes)] = {0};
            for (size_t p = 0; blending && p < COUNT_OF(probes); p++)
                rates[p] = (a ? probes[p].y_rate : probes[p].x_rate)[i];
            /* Odd reflection, 2 v(edge) - v(mirror) along each axis, keeps value and slope. */
            double continued = 4 * rates[0] - 2 * rates[1] - 2 * rates[2] + rates[3];
            double linear = fit->mean[a] + fit->gradient[a][0] * (batch->x[i] - field->centre[0]) +
                            fit->gradient[a][1] * (batch->y[i] - field->centre[1]);
            (a ? batch->y_rate : batch->x_rate)[i] = linear + weights[i] * (continued - linear);
        }
    }
    return LTVE_OK;
}

/* Nothing is known of land outside the domain. */
static void mark_land_inside(const flow *self, const point_batch *batch, uint8_t *on_land)
{
    const flow *inner = ((const extended_flow *)self)->inner;
    uint8_t nearest_is_land[BATCH_POINTS] = {0};
    inner->mark_land(inner, batch, nearest_is_land);
    for (size_t i = 0; i < batch->count; i++)
        on_land[i] |= nearest_is_land[i] && batch->x[i] >= self->domain.west &&
                      batch->x[i] <= self->domain.east && batch->y[i] >= self->domain.south &&
                      batch->y[i] <= self->domain.north;
}

static void close_flow(flow *self)
{
    extended_flow *field = (extended_flow *)self;
    if (field->inner)
        field->inner->close(field->inner);
    free(field->fits);
    free(field);
}

ltve_status flow_extend(flow **field, stage_times times, const execution *how, ltve_error *error)
{
    flow *inner = *field;
    box edges = inner->domain;
    if (isinf(edges.north)) /* no edge to extend beyond */
        return LTVE_OK;
    TRY(require_memory((double)times.intervals * sizeof(linear_field), "--boundary extend",
                       "take a longer --step", error));
    extended_flow *outer = malloc(sizeof *outer);
    if (!outer)
        return FAIL_MEMORY(error);
    double pole = inner->system.space == SPACE_SPHERE ? LATITUDE_LIMIT : INFINITY;
    bool periodic = isinf(edges.east);
    *outer = (extended_flow){
        .base = {inner->system,
                 edges,
                 {-INFINITY, INFINITY, -pole, pole},
                 extended_rates,
                 inner->release_scratch,
                 inner->mark_land ? mark_land_inside : NULL,
                 close_flow},
        .inner = inner,
        .times = times,
        .periodic = periodic,
        .centre = {periodic ? 180 : (edges.west + edges.east) / 2, (edges.south + edges.north) / 2},
        .size = {periodic ? 360 : edges.east - edges.west, edges.north - edges.south},
        .fits = calloc(times.intervals + 1, sizeof(linear_field))};
    fitting job = {.field = outer};
    ltve_status status =
        outer->fits ? parallel_for(how, NULL, times.intervals + 1, fit_linear_field, &job, error)
                    : FAIL_MEMORY(error);
    for (size_t worker = 0; worker < how->threads; worker++)
        flow_release_scratch(inner, job.scratch[worker]);
    if (status == LTVE_OK) {
        *field = &outer->base;
        return LTVE_OK;
    }
    outer->inner = NULL;
    close_flow(&outer->base);
    return status;
}
