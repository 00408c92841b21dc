#include "tracks/path/meter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "flow/extension.h"
#include "tracks/path/mean_vorticity.h"

/* Of a cell. The differences then err by about 1e-4, whether from their width or from the rounding
 * of velocity in single precision. */
#define NUDGE (1.0 / 32)

static const struct {
    unsigned values;
    size_t longest_stride; /* in steps between the gradients that it needs; 0 if it needs none */
    measure_kernel *take[SIMD_LEVELS];
} measures[] = {
    {1U << PATH_LAVD | 1U << PATH_VORTICITY, 4, {KERNEL_VARIANTS(measure_lavd)}},
    {1U << PATH_DILATION, 2, {KERNEL_VARIANTS(measure_dilation)}},
    {1U << PATH_LENGTH, 0, {KERNEL_VARIANTS(measure_length)}},
    {1U << PATH_EXIT_TIME, 0, {measure_exit_time, measure_exit_time, measure_exit_time}},
};

/* A gradient costs as much as two to four steps of a multistep method. Under that it is taken
 * only every few steps, in which typical water crosses less than a cell. Divergence changes
 * faster along a path than vorticity, which is nearly conserved. */
static size_t stride_of(const course *path, size_t longest)
{
    enum { FEWEST_STRIDES = 32 };
    size_t stride = path->method == &rk4_stepper ? 1 : longest;
    while (stride > 1 && (path->steps % stride || path->steps / stride < FEWEST_STRIDES))
        stride--;
    return stride;
}

ltve_status path_meter_init(path_meter *meter, const course *path, coordinates system,
                            unsigned wanted, box region, double spacing, const execution *how,
                            ltve_error *error)
{
    double cell = path->field->cell;
    *meter =
        (path_meter){.path = path, .system = system, .nudge = NUDGE * (cell > 0 ? cell : spacing)};
    for (size_t i = 0; i < COUNT_OF(measures); i++)
        if (measures[i].values & wanted) {
            meter->values |= measures[i].values;
            if (measures[i].longest_stride)
                meter->strides[__builtin_ctz(measures[i].values)] =
                    stride_of(path, measures[i].longest_stride);
        }
    if (!(meter->values & 1U << PATH_LAVD))
        return LTVE_OK;
    if (!(meter->mean_vorticity =
              calloc(path->steps / meter->strides[PATH_LAVD] + 1, sizeof(double))))
        return FAIL_MEMORY(error);
    return find_mean_vorticity(meter, region, how, error);
}

void path_meter_release(path_meter *meter)
{
    free(meter->mean_vorticity);
}

ltve_status path_meter_gradient(const path_meter *meter, void **scratch, size_t done, size_t count,
                                const double *x, const double *y, flow_gradient *found,
                                ltve_error *error)
{
    static gradient_kernel *const find_gradient[] = {KERNEL_VARIANTS(find_gradient)};
    const course *path = meter->path;
    /* Exactly the stepper's time, so that the flow's slice serves both. */
    double time = stage_time((stage_times){path->start, path->duration, 2 * path->steps}, 2 * done);
    const point_batch points = {.time = time, .count = count, .x = x, .y = y};
    return find_gradient[path->level](path->field, scratch, &points, meter->nudge, found, error);
}

ltve_status path_meter_read(const path_meter *meter, void **scratch, size_t done,
                            const particle_batch *particles, path_memory *memory, ltve_error *error)
{
    const course *path = meter->path;
    double unit = field_time_unit(meter->system.calendar);
    path_moment now = {.field = path->field,
                       .space = meter->system.space,
                       .particles = particles,
                       .done = done,
                       .step = path->duration / unit / (double)path->steps};
    flow_gradient gradient;
    if (done == 0)
        memset(memory->values, 0, sizeof memory->values);
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        size_t stride = meter->strides[__builtin_ctz(measures[i].values)];
        if (!(measures[i].values & meter->values) || (stride && done % stride))
            continue;
        if (stride && !now.gradient) {
            TRY(path_meter_gradient(meter, scratch, done, particles->count, particles->x,
                                    particles->y, &gradient, error));
            now.gradient = &gradient;
        }
        if (stride && measures[i].values & 1U << PATH_LAVD)
            now.mean_vorticity = meter->mean_vorticity[done / stride];
        now.weight = (done % path->steps ? 1 : 0.5) * unit * (double)stride / (double)path->steps;
        measures[i].take[path->level](&now, memory);
    }
    return LTVE_OK;
}
