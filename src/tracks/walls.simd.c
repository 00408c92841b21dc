/* Stopping particles at a flow's walls, and noting those that leave its domain. */
#include "compute/vector.h"
#include "tracks/stepper.h"

/* Positive outside the box. */
INLINE vec beyond(box edges, vec x, vec y)
{
    return vec_max(vec_max(edges.west - x, x - edges.east),
                   vec_max(edges.south - y, y - edges.north));
}

bool KERNEL(move_in_open_water)(const batch_pairs *ends, particle_batch *particles)
{
    const size_t count = particles->count;
    const box open = particles->open;
    if (open.west > open.east)
        return false;
    vec west = vec_all(open.west), east = vec_all(open.east);
    vec south = vec_all(open.south), north = vec_all(open.north);
    for (size_t i = 0; i < count; i += LANES) {
        vec x = vec_load(ends->x + i), y = vec_load(ends->y + i);
        west = vec_min(x, west);
        east = vec_max(x, east);
        south = vec_min(y, south);
        north = vec_max(y, north);
    }
    if (vec_lanes_less(vec_all(0), vec_max(beyond(open, west, south), beyond(open, east, north))))
        return false;
    for (size_t i = 0; i < count; i += LANES) {
        vec_store(particles->x + i, vec_load(ends->x + i));
        vec_store(particles->y + i, vec_load(ends->y + i));
    }
    return true;
}

void KERNEL(move_within_walls)(const flow *field, const batch_pairs *ends,
                               particle_batch *particles)
{
    const box walls = field->walls, domain = field->domain;
    const size_t count = particles->count;
    const vec zero = vec_all(0);
    vec any_moving = zero, all_moving = vec_all(1);
    for (size_t i = 0; i < count; i += LANES) {
        vec moving = vec_load(particles->moving + i);
        vec x = vec_if_less(zero, moving, vec_load(ends->x + i), vec_load(particles->x + i));
        vec y = vec_if_less(zero, moving, vec_load(ends->y + i), vec_load(particles->y + i));
        moving = vec_if_less(zero, beyond(walls, x, y), zero, moving);
        any_moving += moving;
        all_moving *= moving;
        vec_store(particles->moving + i, moving);
        vec_store(particles->farthest + i,
                  vec_max(beyond(domain, x, y), vec_load(particles->farthest + i)));
        /* In this order a NaN survives, for the integrator to find. */
        vec_store(particles->x + i, vec_min(vec_all(walls.east), vec_max(vec_all(walls.west), x)));
        vec_store(particles->y + i,
                  vec_min(vec_all(walls.north), vec_max(vec_all(walls.south), y)));
    }
    particles->any_stopped = vec_lanes_less(all_moving, vec_all(1));
    particles->all_stopped = !vec_lanes_less(zero, any_moving);
}
