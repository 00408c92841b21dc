#include "flow/extension.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "flow/extended_flow.h"

enum { LATTICE = 32 }; /* the fit samples the middles of this many by this many cells */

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
        batch_pairs at, rate;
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

/* Nothing is known of land outside the domain. */
static ltve_status mark_land_inside(const flow *self, void **scratch, const point_batch *batch,
                                    uint8_t *on_land, ltve_error *error)
{
    const flow *inner = ((const extended_flow *)self)->inner;
    uint8_t nearest_is_land[BATCH_POINTS] = {0};
    TRY(inner->mark_land(inner, scratch, batch, nearest_is_land, error));
    for (size_t i = 0; i < batch->count; i++)
        on_land[i] |= nearest_is_land[i] && batch->x[i] >= self->domain.west &&
                      batch->x[i] <= self->domain.east && batch->y[i] >= self->domain.south &&
                      batch->y[i] <= self->domain.north;
    return LTVE_OK;
}

static ltve_status settle_inside(const flow *self, void **scratch, const step_batch *batch,
                                 ltve_error *error)
{
    const flow *inner = ((const extended_flow *)self)->inner;
    return inner->settle_step(inner, scratch, batch, error);
}

static ltve_status is_clear_inside(const flow *self, box span, bool *clear, ltve_error *error)
{
    const flow *inner = ((const extended_flow *)self)->inner;
    return inner->is_clear(inner, span, clear, error);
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
    static rates_kernel *const rates[] = {KERNEL_VARIANTS(extended_rates)};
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
        .base = flow_with_rates(inner, rates[how->level]),
        .inner = inner,
        .times = times,
        .periodic = periodic,
        .centre = {periodic ? 180 : (edges.west + edges.east) / 2, (edges.south + edges.north) / 2},
        .size = {periodic ? 360 : edges.east - edges.west, edges.north - edges.south},
        .fits = calloc(times.intervals + 1, sizeof(linear_field))};
    outer->base.walls = (box){-INFINITY, INFINITY, -pole, pole};
    outer->base.mark_land = inner->mark_land ? mark_land_inside : NULL;
    outer->base.settle_step = inner->settle_step ? settle_inside : NULL;
    outer->base.is_clear = inner->is_clear ? is_clear_inside : NULL;
    outer->base.close = close_flow;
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
