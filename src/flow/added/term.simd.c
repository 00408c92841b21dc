#include "flow/added/term.h"

#include <math.h>

#include "compute/trigonometry.h"
#include "grid/chart/chart.h"

/* A chart's own rates become m/s. */
static void leave_chart(const chart *map, const point_batch *batch)
{
    double jacobians[BATCH_POINTS][2][2];
    chart_jacobians(map, batch->count, batch->x, batch->y, jacobians);
    for (size_t i = 0; i < batch->count; i++) {
        double along_x = batch->x_rate[i], along_y = batch->y_rate[i];
        batch->x_rate[i] = jacobians[i][0][0] * along_x + jacobians[i][0][1] * along_y;
        batch->y_rate[i] = jacobians[i][1][0] * along_x + jacobians[i][1][1] * along_y;
    }
}

ltve_status KERNEL(term_add)(const velocity_sum *sum, const added_term *term, void **scratch,
                             const point_batch *total, ltve_error *error)
{
    const flow *field = &term->field->base;
    const size_t count = total->count;
    batch_pairs at, rates;
    term_place(sum, term, count, total->x, total->y, &at);
    /* A step may look just off a model's grid. It is an error only if the step ends there. */
    bool off_grid[BATCH_POINTS] = {false};
    for (size_t i = 0; field->chart && i < count; i++)
        if ((off_grid[i] = isnan(at.x[i]) != 0)) {
            at.x[i] = fmax(field->domain.west, 0);
            at.y[i] = field->domain.south;
        }
    const point_batch own = {total->time, count, at.x, at.y, rates.x, rates.y};
    TRY(field->rates(field, scratch, &own, error));
    for (size_t i = 0; field->chart && i < count; i++)
        if (off_grid[i])
            rates.x[i] = rates.y[i] = 0;
    if (field->chart)
        leave_chart(field->chart, &own);

    const bool to_rates = !sum->currents->base.chart;
    const double share = term->share / (to_rates ? metres_per_unit(sum->space) : 1);
    for (size_t i = 0; i < count; i += LANES) {
        vec east = vec_load(rates.x + i);
        if (to_rates && sum->space == SPACE_SPHERE)
            east /= vec_cos_pi_small(
                vec_clamp(vec_load(total->y + i), -LATITUDE_LIMIT, LATITUDE_LIMIT) * (1.0 / 180));
        vec_store(total->x_rate + i, vec_fma(east, vec_all(share), vec_load(total->x_rate + i)));
        vec_store(total->y_rate + i,
                  vec_fma(vec_load(rates.y + i), vec_all(share), vec_load(total->y_rate + i)));
    }
    return LTVE_OK;
}
