/* The rates of an extended flow: its own inside the domain, and a blend into the fit outside. */
#include <math.h>

#include "compute/vector.h"
#include "flow/extended_flow.h"

#define BLEND_SHARE 0.1 /* of the domain's size along each axis */

/* Gives the nearest positions inside and the mirror images in that edge. `outside` gains the
 * depth beyond the edge, and `weights` a factor that falls smoothly from 1 to 0 across the blend.
 */
static void reflect(const double *positions, size_t count, double low, double high, double *nearest,
                    double *mirror, double *outside, double *weights)
{
    const double per_width = 1 / (BLEND_SHARE * (high - low));
    for (size_t i = 0; i < count; i += LANES) {
        vec position = vec_load(positions + i), edge = vec_clamp(position, low, high);
        vec inward = edge - position, distance = vec_max(inward, -inward);
        vec depth = vec_min(distance * per_width, vec_all(1));
        vec_store(nearest + i, edge);
        vec_store(mirror + i, vec_if_less(depth, vec_all(1), edge + inward, edge));
        vec_store(outside + i, vec_load(outside + i) + distance);
        vec_store(weights + i, vec_load(weights + i) * (1 - depth * depth * (3 - 2 * depth)));
    }
}

ltve_status KERNEL(extended_rates)(const flow *self, void **scratch, const point_batch *batch,
                                   ltve_error *error)
{
    const extended_flow *field = (const extended_flow *)self;
    const box edges = self->domain;
    const size_t count = batch->count;
    const vec zero = vec_all(0);
    batch_pairs nearest, mirror, images[3];
    double outside[BATCH_POINTS], weights[BATCH_POINTS];
    for (size_t i = 0; i < count; i += LANES) {
        vec_store(outside + i, zero);
        vec_store(weights + i, vec_all(1));
    }
    reflect(batch->x, count, edges.west, edges.east, nearest.x, mirror.x, outside, weights);
    reflect(batch->y, count, edges.south, edges.north, nearest.y, mirror.y, outside, weights);
    bool blending = false;
    for (size_t i = 0; i < count; i += LANES)
        blending |=
            vec_lanes_less(zero, vec_min(vec_load(outside + i), vec_load(weights + i))) != 0;

    const point_batch probes[] = {
        {batch->time, count, nearest.x, nearest.y, batch->x_rate, batch->y_rate},
        {batch->time, count, mirror.x, nearest.y, images[0].x, images[0].y},
        {batch->time, count, nearest.x, mirror.y, images[1].x, images[1].y},
        {batch->time, count, mirror.x, mirror.y, images[2].x, images[2].y}};
    for (size_t i = 0; i < (blending ? COUNT_OF(probes) : 1); i++)
        TRY(field->inner->rates(field->inner, scratch, &probes[i], error));

    double elapsed = (batch->time - field->times.start) / field->times.duration;
    const linear_field fit = field->fits[lround(elapsed * (double)field->times.intervals)];
    for (size_t axis = 0; axis < 2; axis++) {
        double *rates[COUNT_OF(probes)];
        for (size_t p = 0; p < COUNT_OF(probes); p++)
            rates[p] = axis ? probes[p].y_rate : probes[p].x_rate;
        for (size_t i = 0; i < count; i += LANES) {
            vec own = vec_load(rates[0] + i);
            vec rate = fit.mean[axis] +
                       fit.gradient[axis][0] * (vec_load(batch->x + i) - field->centre[0]) +
                       fit.gradient[axis][1] * (vec_load(batch->y + i) - field->centre[1]);
            /* Odd reflection, 2 v(edge) - v(mirror) on each axis, keeps the slope. */
            if (blending) {
                vec continued = 4 * own - 2 * (vec_load(rates[1] + i) + vec_load(rates[2] + i)) +
                                vec_load(rates[3] + i);
                rate += vec_load(weights + i) * (continued - rate);
            }
            vec_store(rates[0] + i, vec_if_less(zero, vec_load(outside + i), rate, own));
        }
    }
    return LTVE_OK;
}
