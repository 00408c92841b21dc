#include "tracks/stepper.h"

#include <math.h>
#include <string.h>

#include "flow/extension.h"

#define OPEN_MARGIN 3 /* cells */

const stepper rk4_stepper = {"rk4", {KERNEL_VARIANTS(rk4_step)}, .share = 1, .stretch = 1};
static const stepper adams_stepper = {
    "adams", {KERNEL_VARIANTS(adams_step)}, .share = 0.5, .stretch = 1.35, .in_pairs = true};

const stepper *stepper_for(const flow *field, bool multistep)
{
    return multistep && field->cell > 0 ? &adams_stepper : &rk4_stepper;
}

double stepper_steps(const stepper *method, double gap, double longest_rk4_step)
{
    double steps = gap / (longest_rk4_step * method->share);
    return steps <= method->stretch ? 1 : ceil(steps - 1e-9);
}

/* A particle that had stopped gains no flags, which would depend on how long its batch goes on. */
static ltve_status move_and_settle(const time_step *step, wall_kernel *move,
                                   const batch_pairs *ends, particle_batch *particles,
                                   ltve_error *error)
{
    batch_pairs from;
    memcpy(from.x, particles->x, sizeof from.x);
    memcpy(from.y, particles->y, sizeof from.y);
    uint8_t stopped[BATCH_POINTS], flags[BATCH_POINTS];
    size_t count = 0;
    for (size_t lane = 0; particles->any_stopped && lane < particles->count; lane++)
        if (particles->moving[lane] == 0) {
            stopped[count] = (uint8_t)lane;
            flags[count++] = particles->status[lane];
        }
    move(step->field, ends, particles);
    const step_batch taken = {{step->times[0], step->times[2]},
                              particles->count,
                              from.x,
                              from.y,
                              particles->x,
                              particles->y,
                              particles->status};
    TRY(step->field->settle_step(step->field, step->scratch, &taken, error));
    for (size_t i = 0; i < count; i++)
        particles->status[stopped[i]] = flags[i];
    return LTVE_OK;
}

static ltve_status take_if_clear(const flow *field, box wanted, box *open, ltve_error *error)
{
    bool clear = !field->settle_step && !field->mark_land;
    if (field->is_clear)
        TRY(field->is_clear(field, wanted, &clear, error));
    *open = clear ? wanted : *open;
    return LTVE_OK;
}

/* Looks for open water round both ends of a step, and then for enough of it to serve the next few.
 */
static ltve_status find_open_water(const course *path, const batch_pairs *ends,
                                   particle_batch *particles, ltve_error *error)
{
    const flow *field = path->field;
    const box edges = field->domain;
    box span = span_with(path->level, EMPTY_SPAN, ends->x, ends->y, particles->count);
    span = span_with(path->level, span, particles->x, particles->y, particles->count);
    particles->open = EMPTY_SPAN;
    if (span.west < edges.west || span.east > edges.east || span.south < edges.south ||
        span.north > edges.north || !(span.west <= span.east && span.south <= span.north))
        return LTVE_OK;
    TRY(take_if_clear(field, span, &particles->open, error));
    if (particles->open.west > particles->open.east)
        return LTVE_OK;
    const double margin = field->is_clear ? OPEN_MARGIN * field->cell : INFINITY;
    return take_if_clear(
        field,
        (box){fmax(span.west - margin, edges.west), fmin(span.east + margin, edges.east),
              fmax(span.south - margin, edges.south), fmin(span.north + margin, edges.north)},
        &particles->open, error);
}

time_step course_step(const course *path, void **scratch, size_t index)
{
    const stage_times times = {path->start, path->duration, 2 * path->steps};
    return (time_step){path->field,
                       scratch,
                       index,
                       {stage_time(times, 2 * index), stage_time(times, 2 * index + 1),
                        stage_time(times, 2 * index + 2)},
                       path->duration / (double)path->steps};
}

ltve_status course_advance(const course *path, const time_step *step, particle_batch *particles,
                           ltve_error *error)
{
    static wall_kernel *const move[] = {KERNEL_VARIANTS(move_within_walls)};
    static open_water_kernel *const move_freely[] = {KERNEL_VARIANTS(move_in_open_water)};
    if (particles->all_stopped)
        return LTVE_OK;
    const flow *field = path->field;
    batch_pairs ends;
    bool moved = false;
    TRY(path->method->step[path->level](step, particles, &ends, &moved, error));
    if (moved)
        return LTVE_OK;
    if (!particles->any_stopped) {
        if (move_freely[path->level](&ends, particles))
            return LTVE_OK;
        TRY(find_open_water(path, &ends, particles, error));
        if (move_freely[path->level](&ends, particles))
            return LTVE_OK;
    }
    if (field->settle_step)
        TRY(move_and_settle(step, move[path->level], &ends, particles, error));
    else
        move[path->level](field, &ends, particles);
    if (!field->mark_land || (path->land_in_pairs && step->index % 2 == 0))
        return LTVE_OK;
    const point_batch here = {
        step->times[2], particles->count, particles->x, particles->y, NULL, NULL};
    return field->mark_land(field, step->scratch, &here, particles->touched_land, error);
}
