#include "tracks/integrator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "flow/extension.h"
#include "grid/chart/chart.h"
#include "tracks/path/meter.h"
#include "tracks/runs.h"
#include "tracks/seeds.h"
#include "tracks/stepper.h"

#define FARTHEST_POSITION 1e100 /* squares of distances are still finite */

/* Batches follow each other along a band of rows, so that samples are stored in the order in which
 * the processor fetches ahead. */
enum { BAND_ROWS = 8 };

typedef struct {
    track_source base;
    flow *field;
    course path, triplet_path;
    path_meter meter;
    triplet_plan triplets;
    bool triplets_only;
} integrator;

/* A thread's particles: the patch's seeds that are not on land, packed into batches. */
typedef struct {
    const flow *field;
    void *flow_scratch;
    particle_batch *batches;
    batch_pairs *sampled;  /* on a chart, where each batch was in the world at its last sample */
    path_memory *measured; /* for each batch; NULL if nothing is measured */
    seed_run *runs;
    size_t capacity, particle_count, run_count;
} swarm;

static void release_swarm(void *scratch)
{
    swarm *particles = scratch;
    flow_release_scratch(particles->field, particles->flow_scratch);
    free(particles->batches);
    free(particles->sampled);
    free(particles->measured);
    free(particles->runs);
    free(particles);
}

static bool make_room(swarm *particles, size_t seeds, bool measuring)
{
    particles->particle_count = particles->run_count = 0;
    if (particles->batches && seeds <= particles->capacity)
        return true;
    free(particles->batches);
    free(particles->sampled);
    free(particles->measured);
    free(particles->runs);
    particles->sampled =
        aligned_alloc(_Alignof(batch_pairs), (seeds / BATCH_POINTS + 1) * sizeof(batch_pairs));
    particles->batches = aligned_alloc(_Alignof(particle_batch),
                                       (seeds / BATCH_POINTS + 1) * sizeof(particle_batch));
    particles->runs = malloc(seeds * sizeof(seed_run));
    particles->measured =
        measuring
            ? aligned_alloc(_Alignof(path_memory), (seeds / BATCH_POINTS + 1) * sizeof(path_memory))
            : NULL;
    bool made = (particles->measured || !measuring) && particles->batches && particles->sampled &&
                particles->runs;
    particles->capacity = made ? seeds : 0;
    return made;
}

/* Adds seeds that are neighbours in a row, from the `first` of `seeds`. */
static void add_particles(swarm *particles, size_t row, size_t column, const placed_seeds *seeds,
                          size_t first, size_t count)
{
    while (count) {
        const size_t batch = particles->particle_count / BATCH_POINTS,
                     lane = particles->particle_count % BATCH_POINTS,
                     taken = smaller_size(count, BATCH_POINTS - lane);
        particles->runs[particles->run_count++] = (seed_run){
            (uint16_t)row, (uint16_t)column, (uint16_t)batch, (uint8_t)lane, (uint8_t)taken};
        for (size_t i = 0; i < taken; i++)
            particle_place(&particles->batches[batch], lane + i, seeds->at.x[first + i],
                           seeds->at.y[first + i]);
        for (size_t i = 0; particles->field->chart && i < taken; i++) {
            particles->sampled[batch].x[lane + i] = seeds->world.x[first + i];
            particles->sampled[batch].y[lane + i] = seeds->world.y[first + i];
        }
        particles->particle_count += taken;
        column += taken;
        first += taken;
        count -= taken;
    }
}

/* A block has the rows of a band, and no more columns than can be placed at once. */
static ltve_status sow_block(const integrator *source, const track_patch *patch, size_t first_row,
                             size_t first_column, swarm *particles, ltve_error *error)
{
    const size_t rows = smaller_size(patch->rows - first_row, BAND_ROWS),
                 columns = smaller_size(patch->columns - first_column, BATCH_POINTS);
    placed_seeds seeds[BAND_ROWS];
    for (size_t row = 0; row < rows; row++) {
        TRY(seeds_place(source->field, &particles->flow_scratch, patch_mesh(&source->base, patch),
                        patch->first_row + first_row + row, patch->first_column + first_column,
                        columns, &seeds[row], error));
        memcpy(patch->status + (first_row + row) * patch->pitch + first_column, seeds[row].status,
               columns);
    }
    for (size_t strip = 0; strip < columns; strip += STRIP_COLUMNS)
        for (size_t row = 0; row < rows; row++)
            for (size_t i = strip, end = smaller_size(strip + STRIP_COLUMNS, columns); i < end;
                 i++) {
                const size_t first = i;
                while (i < end && !seeds[row].status[i])
                    i++;
                add_particles(particles, first_row + row, first_column + first, &seeds[row], first,
                              i - first);
            }
    return LTVE_OK;
}

static ltve_status sow(const integrator *source, const track_patch *patch, swarm *particles,
                       ltve_error *error)
{
    for (size_t row = 0; row < patch->rows; row += BAND_ROWS)
        for (size_t column = 0; column < patch->columns; column += BATCH_POINTS)
            TRY(sow_block(source, patch, row, column, particles, error));
    for (size_t i = particles->particle_count; i % WIDEST_LANES; i++) {
        particle_batch *last = &particles->batches[i / BATCH_POINTS];
        particle_place(last, i % BATCH_POINTS, last->x[0], last->y[0]);
        particles->sampled[i / BATCH_POINTS].x[i % BATCH_POINTS] = 0;
    }
    return LTVE_OK;
}

/* The end of `done` steps. It is recorded as `sample`, unless that is beyond the patch's. */
typedef struct {
    size_t done, sample;
    bool following; /* whether positions on a chart are taken to the world */
    time_step step;
    const seed_run *run; /* the next to record */
} halt;

static halt halt_at(const integrator *source, swarm *particles, size_t done,
                    const track_patch *patch, size_t sample)
{
    const chart *map = source->field->chart;
    /* Round a pole, the last longitude depends on every sample, recorded or not. */
    bool following = map && done &&
                     (sample < patch->samples ||
                      (!chart_layout_of(map)->outline.flat &&
                       done % (source->path.steps / (source->base.samples - 1)) == 0));
    return (halt){done, sample, following,
                  course_step(&source->path, &particles->flow_scratch, done - (done > 0)),
                  particles->runs};
}

/* Brings each batch in turn through some halts that are a step apart. */
static ltve_status sweep(const integrator *source, swarm *particles, const track_patch *patch,
                         halt *halts, size_t count, ltve_error *error)
{
    static record_kernel *const record[] = {KERNEL_VARIANTS(record_runs)};
    const seed_run *end = particles->runs + particles->run_count;
    const chart *map = source->field->chart;
    for (size_t index = 0; index * BATCH_POINTS < particles->particle_count; index++)
        for (halt *next = halts; next < halts + count; next++) {
            particle_batch *batch = &particles->batches[index];
            if (next->done)
                TRY(course_advance(&source->path, &next->step, batch, error));
            if (particles->measured)
                TRY(path_meter_read(&source->meter, &particles->flow_scratch, next->done, batch,
                                    &particles->measured[index], error));
            batch_pairs *world = &particles->sampled[index];
            if (next->following)
                chart_follow(map, batch->count, batch->x, batch->y, world->x, world->y);
            const double *x = map ? world->x : batch->x, *y = map ? world->y : batch->y;
            if (next->sample < patch->samples)
                next->run = record[source->path.level](next->run, end, x, y, patch, next->sample);
        }
    return LTVE_OK;
}

static ltve_status record_status(const swarm *particles, const track_patch *patch,
                                 ltve_error *error)
{
    for (const seed_run *run = particles->runs; run < particles->runs + particles->run_count; run++)
        for (size_t i = 0; i < run->count; i++) {
            const particle_batch *batch = &particles->batches[run->batch];
            size_t lane = run->lane + i, column = run->column + i;
            if (!(fabs(batch->x[lane]) + fabs(batch->y[lane]) < FARTHEST_POSITION))
                return FAIL(error, LTVE_BAD_INPUT,
                            "the trajectory from %g,%g runs off to infinity; shorten --duration "
                            "or --step, or stop it with --domain",
                            patch_x(patch, run->row, 0)[column],
                            patch_y(patch, run->row, 0)[column]);
            patch->status[run->row * patch->pitch + column] = particle_flags(batch, lane);
        }
    return LTVE_OK;
}

static void record_measures(const integrator *source, const swarm *particles,
                            const track_patch *patch)
{
    for (path_value value = 0; particles->measured && value < PATH_VALUES; value++)
        for (size_t i = 0; source->meter.values >> value & 1 && i < particles->run_count; i++) {
            const seed_run *run = &particles->runs[i];
            memcpy(patch_path(patch, run->row, value) + run->column,
                   particles->measured[run->batch].values[value] + run->lane,
                   run->count * sizeof(double));
        }
}

static ltve_status begin_patch(const integrator *source, void **scratch, const track_patch *patch,
                               ltve_error *error)
{
    if (!*scratch)
        *scratch = calloc(1, sizeof(swarm));
    swarm *particles = *scratch;
    if (!particles || !make_room(particles, patch->rows * patch->columns, source->meter.values))
        return FAIL_MEMORY(error);
    particles->field = source->field;
    return sow(source, patch, particles, error);
}

static ltve_status advance_patch(const integrator *source, swarm *particles,
                                 const track_patch *patch, ltve_error *error)
{
    const size_t end = patch->earlier + patch->samples,
                 stride = source->path.steps / (end + patch->later - 1);
    const size_t last = (end - 1) * stride;
    for (size_t done = patch->earlier ? (patch->earlier - 1) * stride + 1 : 0;
         done <= last && particles->particle_count;) {
        TRY(parallel_pulse(error));
        halt halts[2];
        /* The first steps are RK4's, and two of those have more times than a flow keeps slices. */
        const size_t count =
            source->path.method->in_pairs && done >= REMEMBERED_STEPS && done < last ? 2 : 1;
        for (size_t i = 0; i < count; i++, done++)
            halts[i] = halt_at(source, particles, done, patch,
                               done % stride ? SIZE_MAX : done / stride - patch->earlier);
        TRY(sweep(source, particles, patch, halts, count, error));
    }
    return LTVE_OK;
}

static ltve_status fill_patch(track_source *self, void **scratch, const track_patch *patch,
                              ltve_error *error)
{
    const integrator *source = (const integrator *)self;
    if (!patch->earlier)
        TRY(begin_patch(source, scratch, patch, error));
    swarm *particles = *scratch;
    for (size_t sample = 0; source->triplets_only && sample < patch->samples; sample++) {
        halt start = halt_at(source, particles, 0, patch, sample);
        TRY(sweep(source, particles, patch, &start, 1, error));
    }
    if (!source->triplets_only)
        TRY(advance_patch(source, particles, patch, error));
    if (patch->later)
        return LTVE_OK;
    if (self->path_values & TRIPLET_VALUES)
        TRY(triplets_follow(&source->triplets, &source->triplet_path, self,
                            &particles->flow_scratch, patch, error));
    record_measures(source, particles, patch);
    return record_status(particles, patch, error);
}

static void close_source(track_source *self)
{
    integrator *source = (integrator *)self;
    path_meter_release(&source->meter);
    source->field->close(source->field);
    free(source);
}

static ltve_status prepare(integrator *source, const integration *plan, const execution *how,
                           ltve_error *error)
{
    const stepper *method = stepper_for(source->field, plan->multistep);
    double gaps = (double)(plan->samples - 1);
    double steps = gaps * stepper_steps(method, fabs(plan->duration) / gaps, plan->longest_step);
    if (!(steps <= MOST_STEPS))
        return FAIL(error, LTVE_TOO_LARGE,
                    "each trajectory would need %.3g steps, past the limit of %g; take a longer "
                    "--step or a shorter --duration",
                    steps, MOST_STEPS);
    ltve_status status = seeds_require_water(source->field, &plan->mesh, error);
    if (status == LTVE_OK && plan->extend)
        status =
            flow_extend(&source->field,
                        (stage_times){plan->start, plan->duration, 2 * (size_t)steps}, how, error);
    /* Two short steps go no farther than one of RK4, and no sample falls between them. */
    bool land_in_pairs = method->share <= 0.5 && fmod(steps / gaps, 2) == 0;
    source->path = (course){source->field,  method,        how->level,   plan->start,
                            plan->duration, (size_t)steps, land_in_pairs};
    return status;
}

static ltve_status prepare_paths(integrator *source, const integration *plan, const execution *how,
                                 ltve_error *error)
{
    TRY(path_meter_init(&source->meter, &source->path, source->base.system, plan->path_values,
                        plan->region, plan->mesh.dy, how, error));
    source->base.path_values = source->meter.values;
    if (!(plan->path_values & TRIPLET_VALUES))
        return LTVE_OK;
    double steps = stepper_steps(&rk4_stepper, fabs(plan->duration),
                                 fmin(plan->longest_step, plan->triplets.longest_step));
    source->base.path_values |= TRIPLET_VALUES;
    source->triplets = plan->triplets;
    source->triplets_only = plan->triplets_only;
    source->triplet_path = (course){.field = source->field,
                                    .method = &rk4_stepper,
                                    .level = how->level,
                                    .start = plan->start,
                                    .duration = plan->duration,
                                    .steps = (size_t)fmin(steps, MOST_STEPS)};
    return LTVE_OK;
}

ltve_status integrator_open(flow *field, const integration *plan, const execution *how,
                            track_source **opened, const char **method, double *step,
                            ltve_error *error)
{
    integrator *source = malloc(sizeof *source);
    if (!source) {
        field->close(field);
        return FAIL_MEMORY(error);
    }
    *source = (integrator){.base = {.system = field->system,
                                    .mesh = plan->mesh,
                                    .samples = plan->samples,
                                    .start = plan->start,
                                    .duration = plan->duration,
                                    .fill = fill_patch,
                                    .fills_in_parts = true,
                                    .release_scratch = release_swarm,
                                    .close = close_source},
                           .field = field};
    if (field->chart)
        source->base.system.space = chart_layout_of(field->chart)->space;
    ltve_status status = prepare(source, plan, how, error);
    if (status == LTVE_OK)
        status = prepare_paths(source, plan, how, error);
    if (status != LTVE_OK) {
        close_source(&source->base);
        return status;
    }
    *method = source->path.method->name;
    *step = fabs(plan->duration) / (double)source->path.steps;
    *opened = &source->base;
    return LTVE_OK;
}
