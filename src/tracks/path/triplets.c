#include "tracks/path/triplets.h"

#include <math.h>
#include <stdlib.h>

#include "compute/parallel.h"
#include "tracks/path/world.h"
#include "tracks/seeds.h"

enum { CENTRE, EASTERN, NORTHERN, MEMBERS };
#define ENDED SIZE_MAX

/* A triplet is the same lane of three batches. */
typedef struct {
    particle_batch members[MEMBERS];
    size_t places[BATCH_POINTS]; /* of their seeds, from the patch's first row; or ENDED */
} triplet_batch;

typedef struct {
    const triplet_plan *plan;
    const course *path;
    const track_source *source;
    const track_patch *patch;
    triplet_batch *batches;
    size_t count, ended; /* lanes in use, and those of them that have ended */
} flock;

static void report(const flock *all, size_t place, double exponent, double angle, int flags)
{
    patch_path(all->patch, 0, PATH_FSLE_MAX)[place] = exponent;
    patch_path(all->patch, 0, PATH_THETA_MAX)[place] = angle;
    patch_path(all->patch, 0, PATH_TRIPLET_STATUS)[place] = flags;
}

/* A satellite that starts outside the domain has been moved onto its edge. */
static bool is_afloat(const flock *all, const placed_seeds *seeds, size_t i)
{
    double moved =
        fabs(seeds->at.x[i] - seeds->world.x[i]) + fabs(seeds->at.y[i] - seeds->world.y[i]);
    return !seeds->status[i] && (all->path->field->chart || moved < 1e-4 * all->plan->separation);
}

static ltve_status sow_some(flock *all, void **scratch, size_t row, size_t first, ltve_error *error)
{
    const track_patch *patch = all->patch;
    size_t count = smaller_size(patch->columns - first, BATCH_POINTS);
    placed_seeds seeds[MEMBERS];
    for (size_t member = 0; member < MEMBERS; member++) {
        seed_mesh mesh = *patch_mesh(all->source, patch);
        mesh.west += member == EASTERN ? all->plan->separation : 0;
        mesh.south += member == NORTHERN ? all->plan->separation : 0;
        TRY(seeds_place(all->path->field, scratch, &mesh, patch->first_row + row,
                        patch->first_column + first, count, &seeds[member], error));
    }
    for (size_t i = 0; i < count; i++) {
        size_t place = row * patch_row_length(patch) + first + i;
        report(all, place, NAN, NAN, 0);
        if (!(is_afloat(all, &seeds[CENTRE], i) && is_afloat(all, &seeds[EASTERN], i) &&
              is_afloat(all, &seeds[NORTHERN], i)))
            continue;
        triplet_batch *batch = &all->batches[all->count / BATCH_POINTS];
        size_t lane = all->count++ % BATCH_POINTS;
        batch->places[lane] = place;
        for (size_t member = 0; member < MEMBERS; member++)
            particle_place(&batch->members[member], lane, seeds[member].at.x[i],
                           seeds[member].at.y[i]);
    }
    return LTVE_OK;
}

static void pad(flock *all)
{
    for (size_t index = all->count; index % WIDEST_LANES; index++) {
        triplet_batch *last = &all->batches[index / BATCH_POINTS];
        last->places[index % BATCH_POINTS] = ENDED;
        for (particle_batch *member = last->members; member < last->members + MEMBERS; member++)
            particle_place(member, index % BATCH_POINTS, member->x[0], member->y[0]);
    }
}

/* Closes the ranks over the triplets that have ended. None of the others has been stopped. */
static void compact(flock *all)
{
    size_t kept = 0;
    for (size_t index = 0; index < all->count; index++) {
        triplet_batch *from = &all->batches[index / BATCH_POINTS],
                      *to = &all->batches[kept / BATCH_POINTS];
        size_t old = index % BATCH_POINTS, lane = kept % BATCH_POINTS;
        if (from->places[old] == ENDED)
            continue;
        to->places[lane] = from->places[old];
        for (size_t member = 0; member < MEMBERS; member++) {
            const particle_batch *was = &from->members[member];
            uint8_t flags = particle_flags(was, old);
            particle_place(&to->members[member], lane, was->x[old], was->y[old]);
            to->members[member].status[lane] = flags;
        }
        kept++;
    }
    all->count = kept;
    all->ended = 0;
    pad(all);
}

/* The satellites' offsets are raw differences of longitude and latitude, as in AVISO's code. */
static void measure(const flock *all, const batch_pairs at[MEMBERS], size_t lane, double time,
                    double *exponent, double *angle)
{
    double a = at[EASTERN].x[lane] - at[CENTRE].x[lane],
           c = at[EASTERN].y[lane] - at[CENTRE].y[lane];
    double b = at[NORTHERN].x[lane] - at[CENTRE].x[lane],
           d = at[NORTHERN].y[lane] - at[CENTRE].y[lane];
    if (all->source->system.space == SPACE_SPHERE) {
        a = remainder(a, 360);
        b = remainder(b, 360);
    }
    double p = 2 * (a * b + c * d), q = a * a + c * c - b * b - d * d;
    double largest = (a * a + b * b + c * c + d * d + hypot(p, q)) / 2;
    *exponent = log(largest / (all->plan->separation * all->plan->separation)) / (2 * time);
    *angle = atan2(p, q) / (2 * RADIANS_PER_DEGREE);
}

/* Ends the triplets that have parted, or that an edge has stopped; all of them at the last step. */
static void end_some(flock *all, triplet_batch *batch, size_t done)
{
    static parting_kernel *const mark_parted[] = {KERNEL_VARIANTS(mark_parted)};
    const course *path = all->path;
    const particle_batch *members = batch->members;
    const size_t count = members->count;
    double unit = field_time_unit(all->source->system.calendar);
    double apart[BATCH_POINTS] = {0};
    batch_pairs at[MEMBERS];
    for (size_t member = 0; member < MEMBERS; member++) {
        world_positions(path->field, count, members[member].x, members[member].y, &at[member]);
        if (member != CENTRE)
            mark_parted[path->level](all->source->system.space == SPACE_SPHERE, all->plan->distance,
                                     count, &at[CENTRE], &at[member], apart);
    }
    for (size_t lane = 0; lane < count; lane++) {
        bool stopped = members[CENTRE].moving[lane] * members[EASTERN].moving[lane] *
                           members[NORTHERN].moving[lane] ==
                       0;
        if (batch->places[lane] == ENDED || !(apart[lane] > 0 || stopped || done == path->steps))
            continue;
        double exponent = stopped ? NAN : 0, angle = exponent;
        if (apart[lane] > 0 && !stopped)
            measure(all, at, lane, path->duration / unit * (double)done / (double)path->steps,
                    &exponent, &angle);
        report(all, batch->places[lane], exponent, angle,
               particle_flags(&members[CENTRE], lane) |
                   flags_of_neighbour(particle_flags(&members[EASTERN], lane) |
                                      particle_flags(&members[NORTHERN], lane)));
        batch->places[lane] = ENDED;
        all->ended++;
    }
}

static ltve_status follow(flock *all, void **scratch, ltve_error *error)
{
    for (size_t row = 0; row < all->patch->rows; row++)
        for (size_t first = 0; first < all->patch->columns; first += BATCH_POINTS)
            TRY(sow_some(all, scratch, row, first, error));
    pad(all);
    for (size_t step = 0; step < all->path->steps && all->count; step++) {
        TRY(parallel_pulse(error));
        const time_step next = course_step(all->path, scratch, step);
        for (size_t index = 0; index * BATCH_POINTS < all->count; index++) {
            for (size_t member = 0; member < MEMBERS; member++)
                TRY(course_advance(all->path, &next, &all->batches[index].members[member], error));
            end_some(all, &all->batches[index], step + 1);
        }
        if (all->ended > all->count / 16)
            compact(all);
    }
    return LTVE_OK;
}

ltve_status triplets_follow(const triplet_plan *plan, const course *path,
                            const track_source *source, void **scratch, const track_patch *patch,
                            ltve_error *error)
{
    size_t batches = divide_up(patch->rows * patch->columns, BATCH_POINTS);
    flock all = {plan,
                 path,
                 source,
                 patch,
                 aligned_alloc(_Alignof(triplet_batch), batches * sizeof(triplet_batch)),
                 0,
                 0};
    ltve_status status = all.batches ? follow(&all, scratch, error) : FAIL_MEMORY(error);
    free(all.batches);
    return status;
}
