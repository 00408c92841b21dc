/* The classical Runge-Kutta method. */
#include "compute/vector.h"
#include "tracks/stepper.h"

/* Where the points would be after moving at `rates` for `time`. */
INLINE void probe(const double *from, const double *rates, double time, size_t count, double *to)
{
    for (size_t i = 0; i < count; i += LANES)
        vec_store(to + i, vec_fma(vec_load(rates + i), vec_all(time), vec_load(from + i)));
}

INLINE void finish(const double *from, const double *const rates[4], double length, size_t count,
                   double *to)
{
    for (size_t i = 0; i < count; i += LANES) {
        vec sum = vec_fma(vec_load(rates[1] + i) + vec_load(rates[2] + i), vec_all(2),
                          vec_load(rates[0] + i) + vec_load(rates[3] + i));
        vec_store(to + i, vec_fma(sum, vec_all(length / 6), vec_load(from + i)));
    }
}

ltve_status KERNEL(rk4_from)(const time_step *step, const point_batch *from, batch_pairs *ends,
                             ltve_error *error)
{
    const size_t count = from->count;
    batch_pairs later[3];
    const double *const x_rates[] = {from->x_rate, later[0].x, later[1].x, later[2].x};
    const double *const y_rates[] = {from->y_rate, later[0].y, later[1].y, later[2].y};
    for (size_t stage = 0; stage < 3; stage++) {
        bool last = stage == 2;
        double time = last ? step->length : step->length / 2;
        probe(from->x, x_rates[stage], time, count, ends->x);
        probe(from->y, y_rates[stage], time, count, ends->y);
        const point_batch probed = {
            step->times[last ? 2 : 1], count, ends->x, ends->y, later[stage].x, later[stage].y};
        TRY(step->field->rates(step->field, step->scratch, &probed, error));
    }
    finish(from->x, x_rates, step->length, count, ends->x);
    finish(from->y, y_rates, step->length, count, ends->y);
    return LTVE_OK;
}

ltve_status KERNEL(rk4_step)(const time_step *step, particle_batch *particles, batch_pairs *ends,
                             bool *moved, ltve_error *error)
{
    *moved = false;
    batch_pairs rates;
    const point_batch here = {step->times[0], particles->count, particles->x,
                              particles->y,   rates.x,          rates.y};
    TRY(step->field->rates(step->field, step->scratch, &here, error));
    return KERNEL(rk4_from)(step, &here, ends, error);
}
