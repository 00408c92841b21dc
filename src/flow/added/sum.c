#include "flow/added/sum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "flow/added/term.h"
#include "flow/coast/coastal.h"
#include "flow/coast/places.h"
#include "grid/chart/chart.h"

#define STILL_MARGIN 0.25 /* cells round a node of land */

typedef struct {
    flow base;
    velocity_sum sum;
    term_kernel *add;
} summed_flow;

typedef struct {
    const velocity_sum *sum;
    void *currents, *terms[MOST_ADDED];
} summed_scratch;

static void release_scratch(void *scratch)
{
    summed_scratch *own = scratch;
    flow_release_scratch(&own->sum->currents->base, own->currents);
    for (size_t i = 0; i < own->sum->count; i++)
        flow_release_scratch(&own->sum->terms[i].field->base, own->terms[i]);
    free(own);
}

/* NULL if memory has run out. */
static summed_scratch *scratch_of(const flow *self, void **scratch)
{
    if (!*scratch && (*scratch = calloc(1, sizeof(summed_scratch))))
        ((summed_scratch *)*scratch)->sum = &((const summed_flow *)self)->sum;
    return *scratch;
}

/* From m/s to the rates of a chart's x and y. */
static void enter_chart(const chart *map, const point_batch *batch, batch_pairs *velocity)
{
    double jacobians[BATCH_POINTS][2][2];
    chart_jacobians(map, batch->count, batch->x, batch->y, jacobians);
    for (size_t i = 0; i < batch->count; i++) {
        double(*metres)[2] = jacobians[i], east = velocity->x[i], north = velocity->y[i];
        double area = metres[0][0] * metres[1][1] - metres[0][1] * metres[1][0];
        double per_area = area != 0 ? 1 / area : 0; /* a grid may pinch to a point on land */
        velocity->x[i] = (metres[1][1] * east - metres[0][1] * north) * per_area;
        velocity->y[i] = (metres[0][0] * north - metres[1][0] * east) * per_area;
    }
}

/* 1 at nodes of water. It falls to 0 short of the nodes of land, so that no step overshoots into a
 * thin wall's far side. */
static double water_share(const window_blocks *window, double x, double y)
{
    const grid_domain *domain = window->cache->domain;
    const double column = place_of(domain, 0, x), row = place_of(domain, 1, y);
    const double west = floor(column), south = floor(row);
    double share = 1;
    for (ptrdiff_t j = 0; j < 2; j++)
        for (ptrdiff_t i = 0; i < 2; i++)
            if (window->marks[node_index(domain, (ptrdiff_t)west + i, (ptrdiff_t)south + j)] &
                NODE_LAND)
                share -=
                    (i ? column - west : west + 1 - column) * (j ? row - south : south + 1 - row);
    return fmax(0, (share - STILL_MARGIN) / (1 - STILL_MARGIN));
}

static ltve_status die_away_at_coast(window_blocks *window, const point_batch *batch,
                                     batch_pairs *added, ltve_error *error)
{
    unsigned nearby = 0;
    const box span = span_with(window->alone.level, EMPTY_SPAN, batch->x, batch->y, batch->count);
    TRY(marks_near(window, span, &nearby, error));
    for (size_t i = 0; (nearby & NODE_LAND) && i < batch->count; i++) {
        double share = water_share(window, batch->x[i], batch->y[i]);
        added->x[i] *= share;
        added->y[i] *= share;
    }
    return LTVE_OK;
}

static ltve_status summed_rates(const flow *self, void **scratch, const point_batch *batch,
                                ltve_error *error)
{
    const summed_flow *field = (const summed_flow *)self;
    const velocity_sum *sum = &field->sum;
    summed_scratch *own = scratch_of(self, scratch);
    if (!own)
        return FAIL_MEMORY(error);
    TRY(sum->currents->base.rates(&sum->currents->base, &own->currents, batch, error));
    batch_pairs world, added = {{0}, {0}};
    point_batch total = {batch->time, batch->count, batch->x, batch->y, added.x, added.y};
    if (self->chart) {
        chart_to_world(self->chart, batch->count, batch->x, batch->y, world.x, world.y);
        total.x = world.x;
        total.y = world.y;
    }
    for (size_t i = 0; i < sum->count; i++)
        TRY(field->add(sum, &sum->terms[i], &own->terms[i], &total, error));
    if (self->chart)
        enter_chart(self->chart, batch, &added);
    if (!sum->slip)
        TRY(die_away_at_coast(sum->currents->window, batch, &added, error));
#pragma omp simd
    for (size_t i = 0; i < batch->count; i++) {
        batch->x_rate[i] += added.x[i];
        batch->y_rate[i] += added.y[i];
    }
    return LTVE_OK;
}

static ltve_status mark_land(const flow *self, void **scratch, const point_batch *batch,
                             uint8_t *on_land, ltve_error *error)
{
    const flow *water = &((const summed_flow *)self)->sum.currents->base;
    summed_scratch *own = scratch_of(self, scratch);
    return own ? water->mark_land(water, &own->currents, batch, on_land, error)
               : FAIL_MEMORY(error);
}

/* Beyond the currents' domain, the flow is invented anyway. */
static ltve_status settle_step(const flow *self, void **scratch, const step_batch *step,
                               ltve_error *error)
{
    const velocity_sum *sum = &((const summed_flow *)self)->sum;
    const flow *water = &sum->currents->base;
    summed_scratch *own = scratch_of(self, scratch);
    if (!own)
        return FAIL_MEMORY(error);
    if (water->settle_step)
        TRY(water->settle_step(water, &own->currents, step, error));
    const box edges = self->domain;
    bool inside[BATCH_POINTS];
    for (size_t i = 0; i < step->count; i++)
        inside[i] = step->x[i] >= edges.west && step->x[i] <= edges.east &&
                    step->y[i] >= edges.south && step->y[i] <= edges.north;
    batch_pairs ends;
    step_batch world = *step;
    if (self->chart) {
        chart_to_world(self->chart, step->count, step->x, step->y, ends.x, ends.y);
        world.x = ends.x;
        world.y = ends.y;
    }
    for (size_t i = 0; i < sum->count; i++)
        TRY(term_watch(sum, &sum->terms[i], &own->terms[i], &world, inside, error));
    return LTVE_OK;
}

void velocity_sum_close(const velocity_sum *sum)
{
    sum->currents->base.close(&sum->currents->base);
    for (size_t i = 0; i < sum->count; i++)
        sum->terms[i].field->base.close(&sum->terms[i].field->base);
}

static void close_flow(flow *self)
{
    velocity_sum_close(&((summed_flow *)self)->sum);
    free(self);
}

ltve_status sum_flow_open(const velocity_sum *sum, simd_level level, flow **opened,
                          ltve_error *error)
{
    static term_kernel *const add[] = {KERNEL_VARIANTS(term_add)};
    summed_flow *field = malloc(sizeof *field);
    if (!field)
        return FAIL_MEMORY(error);
    *field = (summed_flow){flow_with_rates(&sum->currents->base, summed_rates), *sum, add[level]};
    field->base.release_scratch = release_scratch;
    field->base.mark_land = mark_land;
    field->base.settle_step = settle_step;
    field->base.is_clear = NULL;
    field->base.close = close_flow;
    for (size_t i = 0; i < sum->count; i++)
        sum->terms[i].field->in_metres = true;
    *opened = &field->base;
    return LTVE_OK;
}

/* In metres. */
static double cell_of(const gridded_flow *field, space_kind space)
{
    const chart *map = field->base.chart;
    return (map ? chart_layout_of(map)->outline.cell : field->base.cell) * metres_per_unit(space);
}

double sum_default_step(const velocity_sum *sum)
{
    double cell = cell_of(sum->currents, sum->space);
    double step = gridded_flow_default_step(sum->currents, false);
    /* A cell over its step is in proportion to the speed, and speeds add. */
    double speed = cell / gridded_flow_crossing_step(sum->currents);
    for (const added_term *term = sum->terms; term < sum->terms + sum->count; term++) {
        double own_cell = cell_of(term->field, term->space);
        speed += fabs(term->share) * own_cell / gridded_flow_crossing_step(term->field);
        cell = fmin(cell, own_cell);
        step = fmin(step, gridded_flow_frame_step(term->field, false));
    }
    return speed > 0 ? fmin(step, cell / speed) : step;
}
