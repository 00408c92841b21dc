#include "tracks/tiles.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"

/* Halos are integrated twice, which favours large tiles; a tile's particles and the few rows that
 * a diagnostic compares should stay in the second-level cache, which favours small ones. */
enum { TILE_COLUMNS = 96, TILE_ROWS = 48, SMALLEST_SIDE = 12 };
#define TILE_BYTES 14e6

/* So few samples leave a tile in that cache. */
enum { PART_SAMPLES = 4 };

/* A tile may have seeds from the turns of the globe before and after its own. */
enum { TURNS = 3 };

typedef struct {
    double *positions, *room;
    uint8_t *status;
    void *source_scratch[TURNS];
} tile_worker;

typedef struct {
    track_source *source;
    const tile_consumer *consumer;
    size_t across, down; /* tiles */
    size_t samples;      /* of a tile, over all its parts */
    track_patch largest;
    size_t room;
    tile_worker *workers;
} tiling;

static void choose_tiles(tiling *plan, size_t threads)
{
    const tile_consumer *consumer = plan->consumer;
    size_t columns = plan->source->mesh.columns, rows = consumer->rows.count;
    plan->samples = consumer->takes == ENDS_OF_TRACKS ? 2 : plan->source->samples;
    bool in_parts = consumer->takes == TRACKS_IN_PARTS && plan->source->fills_in_parts &&
                    columns >= consumer->halo;
    size_t samples = in_parts ? smaller_size(plan->samples, PART_SAMPLES) : plan->samples;
    size_t border = 2 * consumer->halo;
    double seeds =
        fmin(TILE_COLUMNS * TILE_ROWS, TILE_BYTES / (2.0 * (double)samples * sizeof(double)));
    double width = fmax(SMALLEST_SIDE, sqrt(seeds * TILE_COLUMNS / TILE_ROWS));
    plan->across = divide_up(columns, (size_t)width / WIDEST_LANES * WIDEST_LANES - border);
    size_t patch_columns = pad_to_lanes(divide_up(columns, plan->across) + border);
    plan->across = divide_up(columns, patch_columns - border);
    size_t height = (size_t)fmax(SMALLEST_SIDE, seeds / (double)patch_columns);
    plan->down = divide_up(rows, height - border);
    /* An equal number of tiles for each thread, if a few more of them achieve it. */
    while (plan->across * plan->down % threads && plan->across * plan->down < 16 * threads &&
           rows / (plan->down + 1) >= SMALLEST_SIDE)
        plan->down++;
    /* Kernels read up to a vector beyond a neighbour's last column. */
    plan->largest =
        (track_patch){.columns = patch_columns,
                      .rows = divide_up(rows, plan->down) + border,
                      .samples = samples,
                      .pitch = cache_friendly_pitch(pad_to_lanes(patch_columns) + consumer->halo)};
}

static size_t position_count(const track_patch *patch)
{
    return patch->rows * patch_row_length(patch);
}

static bool equip(const tiling *plan, tile_worker *worker)
{
    if (worker->positions)
        return true;
    size_t positions = position_count(&plan->largest);
    worker->status = malloc(plan->largest.rows * plan->largest.pitch);
    worker->positions = worker->status ? allocate_doubles(positions + plan->room) : NULL;
    if (!worker->positions)
        return false;
    /* Lanes without a seed are computed and discarded; stray subnormals there would be slow. */
    memset(worker->positions, 0, (positions + plan->room) * sizeof(double));
    worker->room = worker->positions + positions;
    return true;
}

/* Asks the source for each piece of the tile that is on the mesh: more than one across a seam. */
static ltve_status fill_tile(track_source *source, const track_tile *tile, void *scratch[TURNS],
                             ltve_error *error)
{
    const seed_mesh *mesh = &source->mesh;
    const track_patch *whole = &tile->patch;
    if (!whole->earlier)
        memset(whole->status, STATUS_LAND, whole->rows * whole->pitch);
    size_t skipped_rows = tile->halo - smaller_size(tile->halo, tile->first_row);
    track_patch piece = *whole;
    piece.first_row = tile->first_row + skipped_rows - tile->halo;
    piece.rows = smaller_size(whole->rows - skipped_rows, mesh->rows - piece.first_row);
    for (size_t at = 0; at < whole->columns; at += piece.columns) {
        size_t shifted = tile->first_column + at + mesh->columns - tile->halo;
        piece.first_column = shifted % mesh->columns;
        piece.columns = smaller_size(whole->columns - at, mesh->columns - piece.first_column);
        piece.positions = patch_x(whole, skipped_rows, 0) + at;
        piece.status = whole->status + skipped_rows * whole->pitch + at;
        size_t turn = shifted / mesh->columns;
        if (mesh->wraps || turn == 1)
            TRY(source->fill(source, &scratch[whole->earlier || whole->later ? turn : 1], &piece,
                             error));
    }
    return LTVE_OK;
}

static ltve_status process_tile(void *context, size_t worker_index, size_t item, ltve_error *error)
{
    const tiling *plan = context;
    const tile_consumer *consumer = plan->consumer;
    tile_worker *worker = &plan->workers[worker_index];
    if (!equip(plan, worker))
        return FAIL_MEMORY(error);
    size_t columns = plan->source->mesh.columns, rows = consumer->rows.count;
    size_t i = item % plan->across, j = item / plan->across;
    size_t width = plan->largest.columns - 2 * consumer->halo;
    track_tile tile = {.first_column = i * width,
                       .columns = smaller_size(width, columns - i * width),
                       .first_row = consumer->rows.first + j * rows / plan->down,
                       .rows = (j + 1) * rows / plan->down - j * rows / plan->down,
                       .halo = consumer->halo,
                       .patch = plan->largest};
    tile.patch.columns = tile.columns + 2 * tile.halo;
    tile.patch.rows = tile.rows + 2 * tile.halo;
    tile.patch.positions = worker->positions;
    tile.patch.status = worker->status;
    for (track_patch *part = &tile.patch; part->earlier < plan->samples;
         part->earlier += part->samples) {
        part->samples = smaller_size(part->samples, plan->samples - part->earlier);
        part->later = plan->samples - part->earlier - part->samples;
        TRY(fill_tile(plan->source, &tile, worker->source_scratch, error));
        TRY(consumer->consume(consumer->context, &tile, worker->room, error));
    }
    return LTVE_OK;
}

ltve_status tiles_stream(track_source *source, const tile_consumer *consumer, const execution *how,
                         ltve_error *error)
{
    tiling plan = {.source = source, .consumer = consumer};
    choose_tiles(&plan, how->threads);
    plan.room = consumer->room_needed(consumer->context, &plan.largest);
    size_t tiles = plan.across * plan.down;
    TRY(require_memory((double)smaller_size(how->threads, tiles) * sizeof(double) *
                           (double)(position_count(&plan.largest) + plan.room),
                       "holding a tile of trajectories on each thread",
                       "take fewer --samples or --threads", error));
    plan.workers = calloc(how->threads, sizeof *plan.workers);
    if (!plan.workers)
        return FAIL_MEMORY(error);
    ltve_status status = parallel_for(how, consumer->activity, tiles, process_tile, &plan, error);
    for (tile_worker *worker = plan.workers; worker < plan.workers + how->threads; worker++) {
        for (size_t turn = 0; turn < TURNS; turn++)
            if (worker->source_scratch[turn])
                source->release_scratch(worker->source_scratch[turn]);
        free(worker->positions);
        free(worker->status);
    }
    free(plan.workers);
    return status;
}
