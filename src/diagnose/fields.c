#include "diagnose/fields.h"

#include <math.h>
#include <string.h>

#include "diagnose/rows.h"

/* Half of the stencil: each pair is visited once, and serves both of its seeds. Order n takes the
 * first 2^n entries. */
static const struct {
    ptrdiff_t east;
    size_t north;
} stencil[] = {{1, 0}, {0, 1}, {1, 1}, {-1, 1}, {2, 1}, {-2, 1}, {1, 2}, {-1, 2}};

typedef struct {
    const field_plan *plan;
    row_format format;
    size_t order, reach; /* of the widest stencil in use */
    bool scored, summed; /* some field compares trajectories; some does so by sums */
    simd_level level;
    field_sink sink;
} field_job;

/* A thread's working memory. Only the last few rows keep their shifts: a power of two. */
typedef struct {
    row_format format;
    size_t rows, kept_rows, samples; /* of the patch */
    double *ends;                    /* [row][start, end, present] */
    double *shifts;                  /* [kept row][sample][axis][pitch] */
    double *best_scores;             /* [field][row][pitch] */
    double *sums;                    /* [stencil][row][pitch] */
    double *lines, *pair_workspace;
    float *values; /* [field][row][column] */
    uint8_t *status;
} tile_room;

enum { END_LINES = 2 * AXES + 1 };

/* Where each piece of the room begins, in doubles. What lasts from one part of a patch to the next
 * comes before all that depends on its samples. */
typedef struct {
    size_t best_scores, sums, lines, shifts, pair_workspace, values, status, end;
} room_offsets;

static room_offsets offsets_for(const field_job *job, const track_patch *patch)
{
    size_t plane = patch->rows * patch->pitch, fields = job->plan->count;
    room_offsets at = {.best_scores = END_LINES * plane};
    at.sums = at.best_scores + fields * plane;
    at.lines = at.sums + (job->summed ? plane << job->order : 0);
    at.shifts = at.lines + 2 * patch->pitch;
    at.pair_workspace =
        at.shifts + (2 * job->reach) * patch->samples * job->format.axes * patch->pitch;
    at.values = at.pair_workspace + pair_workspace(patch->samples);
    at.status = at.values + fields * plane * sizeof(float) / sizeof(double);
    at.end = at.status + plane / sizeof(double);
    return at;
}

static size_t room_needed(void *context, const track_patch *largest)
{
    return offsets_for(context, largest).end;
}

static tile_room lay_out(const field_job *job, const track_patch *patch, double *memory)
{
    room_offsets at = offsets_for(job, patch);
    tile_room room = {.format = job->format,
                      .rows = patch->rows,
                      .kept_rows = 2 * job->reach,
                      .samples = patch->samples,
                      .ends = memory,
                      .shifts = memory + at.shifts,
                      .sums = memory + at.sums,
                      .best_scores = memory + at.best_scores,
                      .lines = memory + at.lines,
                      .pair_workspace = memory + at.pair_workspace,
                      .values = (float *)(memory + at.values),
                      .status = (uint8_t *)(memory + at.status)};
    room.format.samples = patch->earlier + patch->samples + patch->later;
    room.format.pitch = patch->pitch;
    return room;
}

static inline seed_row row_from(const tile_room *room, size_t row, size_t column)
{
    const row_format *format = &room->format;
    double *start = room->ends + row * END_LINES * format->pitch + column;
    return (seed_row){start, start + AXES * format->pitch, start + (END_LINES - 1) * format->pitch,
                      room->shifts + column +
                          (row & (room->kept_rows - 1)) * room->samples * format->axes *
                              format->pitch};
}

static double *best_scores_of(const tile_room *room, size_t field, size_t row)
{
    return room->best_scores + (field * room->rows + row) * room->format.pitch;
}

static void begin_tile(const field_job *job, const track_patch *patch, const tile_room *room)
{
    for (size_t row = 0; row < patch->rows; row++) {
        seed_row seeds = row_from(room, row, 0);
        memset(seeds.start, 0, END_LINES * patch->pitch * sizeof(double));
        const uint8_t *status = patch->status + row * patch->pitch;
#pragma omp simd
        for (size_t i = 0; i < patch->columns; i++)
            seeds.present[i] = !(status[i] & STATUS_LAND);
    }
    const size_t plane = patch->rows * patch->pitch;
#pragma omp simd
    for (size_t i = 0; i < job->plan->count * plane; i++)
        room->best_scores[i] = -1;
    memset(room->sums, 0, (size_t)(room->lines - room->sums) * sizeof(double));
}

/* Compares the pairs between `row` and the rows up to it. */
static void compare_row(const field_job *job, const track_tile *tile, size_t row, size_t field,
                        const tile_room *room)
{
    static visit_kernel *const visit_pairs[] = {KERNEL_VARIANTS(visit_pairs)};
    const diagnostic *kind = job->plan->fields[field];
    for (size_t i = 0; kind->score[0] && i < 1U << (kind->follows_order ? job->order : 1); i++) {
        if (row < tile->halo || row < stencil[i].north ||
            row - stencil[i].north >= tile->halo + tile->rows)
            continue; /* both seeds are in the halo */
        size_t lower = row - stencil[i].north;
        size_t a = stencil[i].east < 0 ? (size_t)-stencil[i].east : 0;
        size_t b = stencil[i].east > 0 ? (size_t)stencil[i].east : 0;
        seed_pairs pairs = {.format = &room->format,
                            .a = row_from(room, lower, a),
                            .b = row_from(room, row, b),
                            .count = pad_to_lanes(tile->patch.columns - a - b),
                            .workspace = room->pair_workspace};
        if (kind->add[0]) {
            pairs.sums = room->sums + (i * room->rows + row) * room->format.pitch;
            kind->add[job->level](&pairs, room->samples);
        }
        if (!tile->patch.later)
            visit_pairs[job->level](pairs, kind->score[job->level], room->lines,
                                    best_scores_of(room, field, lower) + a,
                                    best_scores_of(room, field, row) + b);
    }
}

static void finish_field(const field_job *job, const track_tile *tile, size_t field,
                         const tile_room *room, float *values)
{
    const diagnostic *kind = job->plan->fields[field];
    const track_patch *patch = &tile->patch;
    path_value wanted = kind->path_values ? (path_value)__builtin_ctz(kind->path_values) : 0;
    size_t halo = tile->halo;
    for (size_t row = halo; row < halo + tile->rows; row++) {
        finished_row done = {&room->format,
                             row_from(room, row - 1, halo),
                             row_from(room, row, halo),
                             row_from(room, row + 1, halo),
                             best_scores_of(room, field, row) + halo,
                             tile->columns,
                             patch_x(patch, row, patch->samples - 1) + halo,
                             patch_y(patch, row, patch->samples - 1) + halo,
                             patch_path(patch, row, wanted) + halo};
        (kind->finish[job->level] ? kind->finish[job->level] : kind->finish[0])(&done, room->lines);
        const double *line = room->lines;
#pragma omp simd
        for (size_t i = 0; i < done.count; i++)
            values[i] = (float)line[i];
#pragma omp simd
        for (size_t i = 0; i < done.count; i++)
            values[i] = fabsf(values[i]) < FIELD_FILL ? values[i] : FIELD_FILL;
        values += done.count;
    }
}

/* AVISO's triplets have flags of their own, which end when they do. */
static void add_triplet_flags(const field_plan *plan, const track_tile *tile, size_t row,
                              uint8_t *status)
{
    const double *flags = patch_path(&tile->patch, row, PATH_TRIPLET_STATUS) + tile->halo;
    for (size_t i = 0; i < tile->columns; i++)
        if (!(status[i] & STATUS_LAND))
            status[i] = (plan->triplets_only ? 0 : status[i]) | (uint8_t)flags[i];
}

static void finish_status(const field_job *job, const track_tile *tile, uint8_t *status)
{
    const size_t pitch = tile->patch.pitch, columns = tile->columns;
    for (size_t row = tile->halo; row < tile->halo + tile->rows; row++, status += columns) {
        const uint8_t *own = tile->patch.status + row * pitch + tile->halo;
        memset(status, 0, columns);
        for (size_t i = 0; i < 1U << job->order; i++) {
            const ptrdiff_t offset = (ptrdiff_t)(stencil[i].north * pitch) + stencil[i].east;
            const uint8_t *after = own + offset, *before = own - offset;
#pragma omp simd
            for (size_t column = 0; column < columns; column++)
                status[column] |= after[column] | before[column];
        }
#pragma omp simd
        for (size_t column = 0; column < columns; column++)
            status[column] =
                own[column] | (own[column] & STATUS_LAND ? 0 : flags_of_neighbour(status[column]));
        if (job->plan->path_values & TRIPLET_VALUES)
            add_triplet_flags(job->plan, tile, row, status);
    }
}

static ltve_status diagnose_tile(void *context, const track_tile *tile, double *memory,
                                 ltve_error *error)
{
    static convert_kernel *const convert_row[] = {KERNEL_VARIANTS(convert_row)};
    const field_job *job = context;
    const tile_room room = lay_out(job, &tile->patch, memory);
    if (!tile->patch.earlier)
        begin_tile(job, &tile->patch, &room);
    for (size_t row = 0; row < tile->patch.rows; row++) {
        if (!tile->patch.later)
            TRY(parallel_pulse(error));
        seed_row seeds = row_from(&room, row, 0);
        seeds.shifts = job->scored ? seeds.shifts : NULL;
        convert_row[job->level](&tile->patch, row, &room.format, &seeds);
        for (size_t field = 0; field < job->plan->count; field++)
            compare_row(job, tile, row, field, &room);
    }
    if (tile->patch.later)
        return LTVE_OK;

    field_block block = {tile->first_column, tile->columns, tile->first_row,
                         tile->rows,         {NULL},        room.status};
    for (size_t field = 0; field < job->plan->count; field++) {
        float *values = room.values + field * tile->rows * tile->columns;
        finish_field(job, tile, field, &room, values);
        block.values[field] = values;
    }
    finish_status(job, tile, room.status);
    return job->sink.accept(job->sink.context, &block, error);
}

ltve_status fields_compute(track_source *source, const field_plan *plan, row_range rows,
                           field_sink sink, const execution *how, ltve_error *error)
{
    field_job job = {.plan = plan, .order = 1, .level = how->level, .sink = sink};
    TRY(field_plan_format(plan, source, &job.format, error));
    bool whole = false;
    for (size_t field = 0; field < plan->count; field++) {
        const diagnostic *kind = plan->fields[field];
        job.scored |= kind->score[0] != NULL;
        job.summed |= kind->add[0] != NULL;
        whole |= kind->score[0] && !kind->add[0];
        job.order = kind->follows_order ? plan->order : job.order;
    }
    job.reach = job.order == 3 ? 2 : 1;
    tile_consumer consumer = {"Computing fields",
                              rows,
                              job.reach,
                              whole        ? WHOLE_TRACKS
                              : job.scored ? TRACKS_IN_PARTS
                                           : ENDS_OF_TRACKS,
                              room_needed,
                              diagnose_tile,
                              &job};
    return tiles_stream(source, &consumer, how, error);
}
