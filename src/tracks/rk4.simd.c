#include "tracks/rk4.h"

#include "compute/vector.h"

/* Adds a stage's rates to the weighted total, and moves the probes `advance` along them. */
INLINE void take_stage(const particle_batch *particles, const batch_pairs *rates, bool first,
                       double advance, batch_pairs *total, batch_pairs *probes)
{
    const size_t count = particles->count;
    for (size_t i = 0; i < count; i += LANES) {
        vec u = vec_load(rates->x + i), v = vec_load(rates->y + i);
        vec_store(total->x + i, first ? u : vec_fma(u, vec_all(2), vec_load(total->x + i)));
        vec_store(total->y + i, first ? v : vec_fma(v, vec_all(2), vec_load(total->y + i)));
        vec_store(probes->x + i, vec_fma(u, vec_all(advance), vec_load(particles->x + i)));
        vec_store(probes->y + i, vec_fma(v, vec_all(advance), vec_load(particles->y + i)));
    }
}

/* Positive outside the box. */
INLINE vec beyond(box edges, vec x, vec y)
{
    return vec_max(vec_max(edges.west - x, x - edges.east),
                   vec_max(edges.south - y, y - edges.north));
}

static void finish_step(const flow *field, const batch_pairs *rates, const batch_pairs *total,
                        double length, particle_batch *particles)
{
    const box walls = field->walls, domain = field->domain;
    const size_t count = particles->count;
    const double sixth = length / 6;
    const vec zero = vec_all(0);
    vec any_moving = zero;
    for (size_t i = 0; i < count; i += LANES) {
        vec moving = vec_load(particles->moving + i), advance = moving * sixth;
        vec x = vec_fma(vec_load(total->x + i) + vec_load(rates->x + i), advance,
                        vec_load(particles->x + i));
        vec y = vec_fma(vec_load(total->y + i) + vec_load(rates->y + i), advance,
                        vec_load(particles->y + i));
        moving = vec_if_less(zero, beyond(walls, x, y), zero, moving);
        any_moving += moving;
        vec_store(particles->moving + i, moving);
        vec_store(particles->farthest + i,
                  vec_max(beyond(domain, x, y), vec_load(particles->farthest + i)));
        /* In this order a NaN survives, for the integrator to find. */
        vec_store(particles->x + i, vec_min(vec_all(walls.east), vec_max(vec_all(walls.west), x)));
        vec_store(particles->y + i,
                  vec_min(vec_all(walls.north), vec_max(vec_all(walls.south), y)));
    }
    particles->all_stopped = !vec_lanes_less(zero, any_moving);
}

ltve_status KERNEL(rk4_step)(const flow *field, void **scratch, const rk4_interval *step,
                             particle_batch *particles, ltve_error *error)
{
    batch_pairs rates, total, probes;
    point_batch here = {step->times[0], particles->count, particles->x,
                        particles->y,   rates.x,          rates.y};
    point_batch probed = {step->times[1], particles->count, probes.x, probes.y, rates.x, rates.y};
    TRY(field->rates(field, scratch, &here, error));
    take_stage(particles, &rates, true, step->length / 2, &total, &probes);
    TRY(field->rates(field, scratch, &probed, error));
    take_stage(particles, &rates, false, step->length / 2, &total, &probes);
    TRY(field->rates(field, scratch, &probed, error));
    take_stage(particles, &rates, false, step->length, &total, &probes);
    probed.time = step->times[2];
    TRY(field->rates(field, scratch, &probed, error));
    finish_step(field, &rates, &total, step->length, particles);
    if (field->mark_land)
        field->mark_land(field, &here, particles->touched_land);
    return LTVE_OK;
}
