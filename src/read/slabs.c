#include "read/slabs.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <unistd.h>

#include "base/digest.h"
#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/access.h"

#define MEMORY_SHARE 0.25
#define SMALL_BYTES 16e6 /* of a variable: so much is kept whatever the window */
#define LEAST_SLACK 8    /* frames */
#define SLABS_IN_PLACE 2 /* a window may lie across the border of two chunks */
#define BUCKETS 16384

typedef struct slab slab;
struct slab {
    LIST_ENTRY(slab) in_bucket; /* the newest first */
    TAILQ_ENTRY(slab) by_use;
    digest place; /* the same in every file and frame */
    size_t file, bytes;
    int varid;
    bool is_evidence; /* the first frame alone */
    size_t start[MAX_RANK], count[MAX_RANK];
    double values[]; /* or floats, if they fit */
};

/* Guarded by the netCDF lock. */
struct slab_store {
    LIST_HEAD(, slab) buckets[BUCKETS];
    TAILQ_HEAD(, slab) by_use; /* the least recent first */
    double bytes, budget, frames, variables;
    double slack; /* frames by which threads may be out of order */
};

slab_store *slabs_create(void)
{
    slab_store *store = calloc(1, sizeof *store);
    if (store)
        TAILQ_INIT(&store->by_use);
    return store;
}

static void drop(slab_store *store, slab *old)
{
    LIST_REMOVE(old, in_bucket);
    TAILQ_REMOVE(&store->by_use, old, by_use);
    store->bytes -= (double)old->bytes;
    free(old);
}

static void drop_down_to(slab_store *store, double bytes)
{
    slab *old = TAILQ_FIRST(&store->by_use);
    while (old && store->bytes > bytes) {
        slab *next = TAILQ_NEXT(old, by_use);
        drop(store, old);
        old = next;
    }
}

void slabs_free(slab_store *store)
{
    if (store)
        drop_down_to(store, -1);
    free(store);
}

static size_t bytes_per_value(const layer *source)
{
    return source->fits_float ? sizeof(float) : sizeof(double);
}

static double frame_bytes(const layer *source)
{
    return (double)source->lengths[source->x_position] *
           (double)source->lengths[source->y_position] * (double)bytes_per_value(source);
}

double slabs_expect(slab_store *store, double frames, const layer *source, size_t variables)
{
    store->frames = frames;
    store->variables = (double)variables;
    store->slack = fmax(LEAST_SLACK, (double)sysconf(_SC_NPROCESSORS_ONLN));
    if (layer_chunk_frames(source) == 1)
        return 0;
    double kept = fmin(frames + 2 * store->slack, (double)layer_chunk_frames(source));
    return fmin(MEMORY_SHARE * memory_limit(),
                SLABS_IN_PLACE * store->variables * kept * frame_bytes(source));
}

/* One request, and the chunk of it that is being served. */
typedef struct {
    const layer *source;
    const size_t *start, *count;
    size_t corner[MAX_RANK]; /* `start`, but with the chunk's first column and row */
    size_t chunks;           /* that the request touches */
} request;

/* The frames to keep: the window's if they fit in the budget, and never any beyond the chunk. */
static void choose_frames(const slab_store *store, const request *asked, size_t nodes, slab *made)
{
    const layer *source = asked->source;
    int time = source->time_position;
    double record = (double)asked->start[time], depth = (double)source->chunk[time];
    double spare = SMALL_BYTES / frame_bytes(source);
    double behind = fmax(store->slack, spare), ahead = fmax(store->frames + store->slack, spare);
    double affordable = store->budget / (fmax(store->variables, 1) * (double)asked->chunks *
                                         (double)(nodes * bytes_per_value(source)));
    double chunk_start = record - fmod(record, depth);
    double first = fmax(chunk_start, record - floor(fmin(behind, affordable / 8)));
    double end = fmin(fmin(chunk_start + depth, (double)source->lengths[time]),
                      fmin(record + ahead, first + affordable));
    made->start[time] = (size_t)first;
    made->count[time] = (size_t)(fmax(end, record + 1) - first);
}

static ltve_status fill_slab(input_files *files, const layer *source, const slab *head, slab **made,
                             ltve_error *error)
{
    slab_store *store = source->slabs;
    size_t bytes = bytes_per_value(source);
    for (int i = 0; i < source->rank; i++)
        bytes *= head->count[i];
    drop_down_to(store, store->budget - (double)bytes);
    slab *fresh = malloc(sizeof *fresh + bytes);
    if (!fresh)
        return FAIL_MEMORY(error);
    *fresh = *head;
    fresh->bytes = bytes;
    ltve_status status = layer_read_stored(files, source, head->start, head->count,
                                           source->fits_float, fresh->values, error);
    if (status != LTVE_OK) {
        free(fresh);
        return status;
    }
    LIST_INSERT_HEAD(&store->buckets[head->place % BUCKETS], fresh, in_bucket);
    TAILQ_INSERT_TAIL(&store->by_use, fresh, by_use);
    store->bytes += (double)bytes;
    *made = fresh;
    return LTVE_OK;
}

static ltve_status make_slab(input_files *files, const request *asked, digest place,
                             bool has_evidence, slab **made, ltve_error *error)
{
    const layer *source = asked->source;
    int time = source->time_position;
    slab_store *store = source->slabs;
    if (store->budget == 0)
        store->budget = MEMORY_SHARE * memory_limit();
    slab head = {.place = place, .file = source->file, .varid = source->varid};
    for (int i = 0; i < source->rank; i++) {
        bool across = i == source->x_position || i == source->y_position;
        head.start[i] = asked->corner[i];
        head.count[i] =
            across ? smaller_size(source->chunk[i], source->lengths[i] - head.start[i]) : 1;
    }
    slab first = head;
    choose_frames(store, asked,
                  source->chunk[source->x_position] * source->chunk[source->y_position], &head);
    /* Zeros are judged on the first frame, which costs nothing while its chunk is inflated. */
    if (!has_evidence && head.start[time] > 0 && head.start[time] < source->chunk[time]) {
        first.start[time] = 0;
        first.is_evidence = true;
        TRY(fill_slab(files, source, &first, made, error));
    }
    return fill_slab(files, source, &head, made, error);
}

static bool holds(const slab *kept, const request *asked)
{
    const layer *source = asked->source;
    for (int i = 0; i < source->rank; i++)
        if (asked->corner[i] < kept->start[i] ||
            asked->corner[i] >= kept->start[i] + kept->count[i])
            return false;
    return kept->file == source->file && kept->varid == source->varid;
}

static ltve_status find_slab(input_files *files, const request *asked, slab **found,
                             ltve_error *error)
{
    const layer *source = asked->source;
    slab_store *store = source->slabs;
    digest place = digest_text(DIGEST_START, source->name.text);
    for (int i = 0; i < source->rank; i++)
        place = digest_number(place, i == source->time_position ? 0 : (double)asked->corner[i]);
    slab *kept = NULL, *oldest = NULL;
    size_t in_place = 0;
    bool has_evidence = false;
    LIST_FOREACH(kept, &store->buckets[place % BUCKETS], in_bucket)
    {
        if (kept->place != place)
            continue;
        if (holds(kept, asked)) {
            TAILQ_REMOVE(&store->by_use, kept, by_use);
            TAILQ_INSERT_TAIL(&store->by_use, kept, by_use);
            *found = kept;
            return LTVE_OK;
        }
        has_evidence |= kept->is_evidence;
        oldest = kept->is_evidence ? oldest : kept;
        in_place += !kept->is_evidence;
    }
    if (oldest && in_place >= SLABS_IN_PLACE)
        drop(store, oldest);
    return make_slab(files, asked, place, has_evidence, found, error);
}

/* `slow` and `fast` are the horizontal dimensions, in the order in which they are stored. */
static void copy_overlap(const slab *kept, const request *asked, int slow, int fast, double *values)
{
    const layer *source = asked->source;
    size_t strides[MAX_RANK] = {0}, first[MAX_RANK] = {0}, end[MAX_RANK] = {0}, origin = 0,
           stride = 1;
    for (int i = source->rank - 1; i >= 0; stride *= kept->count[i--]) {
        strides[i] = stride;
        first[i] = asked->start[i] > kept->start[i] ? asked->start[i] : kept->start[i];
        end[i] = smaller_size(asked->start[i] + asked->count[i], kept->start[i] + kept->count[i]);
        origin += (first[i] - kept->start[i]) * stride;
    }
    const float *floats = (const void *)kept->values;
    for (size_t j = first[slow]; j < end[slow]; j++, origin += strides[slow]) {
        double *line = values + (j - asked->start[slow]) * asked->count[fast];
        for (size_t i = first[fast], at = origin; i < end[fast]; i++, at += strides[fast])
            line[i - asked->start[fast]] = source->fits_float ? floats[at] : kept->values[at];
    }
}

ltve_status slabs_read(input_files *files, const layer *source, const size_t *start,
                       const size_t *count, double *values, ltve_error *error)
{
    bool x_first = source->x_position < source->y_position;
    int slow = x_first ? source->x_position : source->y_position;
    int fast = x_first ? source->y_position : source->x_position;
    const size_t *chunk = source->chunk;
    size_t first_j = start[slow] / chunk[slow], first_i = start[fast] / chunk[fast];
    size_t across = divide_up(start[fast] + count[fast], chunk[fast]) - first_i;
    request asked = {source, start, count,
                     .chunks =
                         across * (divide_up(start[slow] + count[slow], chunk[slow]) - first_j)};
    memcpy(asked.corner, start, sizeof asked.corner);
    ltve_status status = LTVE_OK;
    netcdf_lock();
    for (size_t n = 0; n < asked.chunks && status == LTVE_OK; n++) {
        slab *kept = NULL;
        asked.corner[slow] = (first_j + n / across) * chunk[slow];
        asked.corner[fast] = (first_i + n % across) * chunk[fast];
        status = find_slab(files, &asked, &kept, error);
        if (status == LTVE_OK)
            copy_overlap(kept, &asked, slow, fast, values);
    }
    netcdf_unlock();
    return status;
}
