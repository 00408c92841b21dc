#include "tracks/rk4.h"

#include "compute/vector.h"

/* Where the particles would be after moving at `rates` for `time`. */
INLINE void probe(const particle_batch *particles, const batch_pairs *rates, double time,
                  batch_pairs *probes)
{
    const size_t count = particles->count;
    for (size_t i = 0; i < count; i += LANES) {
        vec_store(probes->x + i,
                  vec_fma(vec_load(rates->x + i), vec_all(time), vec_load(particles->x + i)));
        vec_store(probes->y + i,
                  vec_fma(vec_load(rates->y + i), vec_all(time), vec_load(particles->y + i)));
    }
}

INLINE vec weighted_sum(const double *first, const double *second, const double *third,
                        const double *fourth)
{
    return vec_fma(vec_load(second) + vec_load(third), vec_all(2),
                   vec_load(first) + vec_load(fourth));
}

/* Positive outside the box. */
INLINE vec beyond(box edges, vec x, vec y)
{
    return vec_max(vec_max(edges.west - x, x - edges.east),
                   vec_max(edges.south - y, y - edges.north));
}

static void finish_step(const flow *field, const batch_pairs rates[4], double length,
                        particle_batch *particles)
{
    const box walls = field->walls, domain = field->domain;
    const size_t count = particles->count;
    const double sixth = length / 6;
    const vec zero = vec_all(0);
    vec any_moving = zero;
    for (size_t i = 0; i < count; i += LANES) {
        vec moving = vec_load(particles->moving + i), advance = moving * sixth;
        vec x =
            vec_fma(weighted_sum(rates[0].x + i, rates[1].x + i, rates[2].x + i, rates[3].x + i),
                    advance, vec_load(particles->x + i));
        vec y =
            vec_fma(weighted_sum(rates[0].y + i, rates[1].y + i, rates[2].y + i, rates[3].y + i),
                    advance, vec_load(particles->y + i));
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
    batch_pairs rates[4], probes;
    const point_batch here = {step->times[0], particles->count, particles->x,
                              particles->y,   rates[0].x,       rates[0].y};
    TRY(field->rates(field, scratch, &here, error));
    for (size_t stage = 1; stage < 4; stage++) {
        bool last = stage == 3;
        probe(particles, &rates[stage - 1], last ? step->length : step->length / 2, &probes);
        const point_batch probed = {step->times[last ? 2 : 1],
                                    particles->count,
                                    probes.x,
                                    probes.y,
                                    rates[stage].x,
                                    rates[stage].y};
        TRY(field->rates(field, scratch, &probed, error));
    }
    finish_step(field, rates, step->length, particles);
    if (field->mark_land)
        field->mark_land(field, &here, particles->touched_land);
    return LTVE_OK;
}
