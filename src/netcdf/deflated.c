#include "netcdf/deflated.h"

#include <limits.h>
#include <netcdf.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/sizes.h"
#include "base/symbols.h"

/* netCDF keeps the last chunk, so it is left the blocks that are a small part of theirs. */
#define MOST_WASTE 3.0 /* values inflated for each that is wanted */

enum { MOST_RANK = 8, DEFLATE_FILTER = 1, SHUFFLE_FILTER = 2 };

typedef enum { OF_SHORTS, OF_INTS, OF_FLOATS, OF_DOUBLES, KINDS } value_kind;

static const struct {
    const char *hdf5_type;
    size_t size;
} kinds[KINDS] = {{"H5T_NATIVE_SHORT_g", sizeof(short)},
                  {"H5T_NATIVE_INT_g", sizeof(int)},
                  {"H5T_NATIVE_FLOAT_g", sizeof(float)},
                  {"H5T_NATIVE_DOUBLE_g", sizeof(double)}};

/* HDF5 is whichever netCDF has loaded. All that have H5Dread_chunk, from 1.10.2 to 1.14, declare
 * these alike. A handle of 0 means the default. */
typedef int64_t handle;
static struct {
    bool available;
    const handle *types[KINDS];
    handle (*H5Fopen)(const char *, unsigned, handle);
    handle (*H5Dopen2)(handle, const char *, handle);
    handle (*H5Dget_type)(handle), (*H5Dget_space)(handle), (*H5Dget_create_plist)(handle);
    int (*H5Idec_ref)(handle), (*H5Tequal)(handle, handle), (*H5Pget_nfilters)(handle);
    int (*H5Pget_filter2)(handle, unsigned, void *, void *, void *, size_t, char *, void *);
    int (*H5Sget_simple_extent_dims)(handle, uint64_t *, uint64_t *);
    int (*H5Dget_chunk_storage_size)(handle, const uint64_t *, uint64_t *);
    int (*H5Dread_chunk)(handle, handle, const uint64_t *, uint32_t *, void *);
    void *(*libdeflate_alloc_decompressor)(void);
    void (*libdeflate_free_decompressor)(void *);
    int (*libdeflate_zlib_decompress)(void *, const void *, size_t, void *, size_t, size_t *);
} found;

static void load_libraries(void)
{
    void *inflater = dlopen("libdeflate.so.0", RTLD_LAZY | RTLD_LOCAL), *hdf5 = RTLD_DEFAULT;
#define HAS(library, name) look_up(library, #name, (void *)&found.name)
    found.available = inflater && HAS(inflater, libdeflate_alloc_decompressor) &&
                      HAS(inflater, libdeflate_free_decompressor) &&
                      HAS(inflater, libdeflate_zlib_decompress) && HAS(hdf5, H5Fopen) &&
                      HAS(hdf5, H5Dopen2) && HAS(hdf5, H5Dget_type) && HAS(hdf5, H5Dget_space) &&
                      HAS(hdf5, H5Dget_create_plist) && HAS(hdf5, H5Idec_ref) &&
                      HAS(hdf5, H5Tequal) && HAS(hdf5, H5Pget_nfilters) &&
                      HAS(hdf5, H5Pget_filter2) && HAS(hdf5, H5Sget_simple_extent_dims) &&
                      HAS(hdf5, H5Dget_chunk_storage_size) && HAS(hdf5, H5Dread_chunk);
    for (value_kind kind = 0; kind < KINDS; kind++)
        found.available &= look_up(hdf5, kinds[kind].hdf5_type, (void *)&found.types[kind]);
}

bool deflated_available(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_libraries);
    return found.available;
}

typedef struct {
    uint64_t corner[MOST_RANK], size;
    void *bytes;
} stored_chunk;

struct deflated_block {
    int rank;
    size_t start[MOST_RANK], count[MOST_RANK], shape[MOST_RANK]; /* the last is a chunk's */
    size_t chunk_values, chunk_count;
    value_kind kind;
    bool shuffled;
    stored_chunk *chunks;
};

static void release(deflated_block *block)
{
    for (size_t i = 0; block->chunks && i < block->chunk_count; i++)
        free(block->chunks[i].bytes);
    free(block->chunks);
    free(block);
}

static size_t chunks_along(const deflated_block *block, int axis)
{
    return divide_up(block->start[axis] % block->shape[axis] + block->count[axis],
                     block->shape[axis]);
}

static bool is_worthwhile(int ncid, int varid, const size_t *start, const size_t *count,
                          deflated_block *block)
{
    int deflated = 0, storage = NC_CONTIGUOUS;
    if (nc_inq_var_deflate(ncid, varid, NULL, &deflated, NULL) || !deflated ||
        nc_inq_varndims(ncid, varid, &block->rank) || block->rank < 1 || block->rank > MOST_RANK ||
        nc_inq_var_chunking(ncid, varid, &storage, block->shape) || storage != NC_CHUNKED)
        return false;
    double waste = 1;
    block->chunk_values = block->chunk_count = 1;
    for (int i = 0; i < block->rank; i++) {
        if (!count[i] || !block->shape[i])
            return false;
        block->start[i] = start[i];
        block->count[i] = count[i];
        block->chunk_values *= block->shape[i];
        block->chunk_count *= chunks_along(block, i);
        waste *= (double)chunks_along(block, i) * (double)block->shape[i] / (double)count[i];
    }
    return waste <= MOST_WASTE;
}

static int filter_at(handle layout, int index)
{
    return found.H5Pget_filter2(layout, (unsigned)index, NULL, NULL, NULL, 0, NULL, NULL);
}

/* A variable may end before its unlimited dimension does, and netCDF then makes up the rest. */
static bool is_usual(handle dataset, deflated_block *block)
{
    const handle type = found.H5Dget_type(dataset), space = found.H5Dget_space(dataset),
                 layout = found.H5Dget_create_plist(dataset);
    while (block->kind < KINDS && found.H5Tequal(type, *found.types[block->kind]) <= 0)
        block->kind++;
    const int filters = found.H5Pget_nfilters(layout);
    block->shuffled = filters == 2 && filter_at(layout, 0) == SHUFFLE_FILTER;
    uint64_t lengths[MOST_RANK];
    bool usual = block->kind < KINDS && (filters == 1 || block->shuffled) &&
                 filter_at(layout, filters - 1) == DEFLATE_FILTER &&
                 found.H5Sget_simple_extent_dims(space, NULL, NULL) == block->rank &&
                 found.H5Sget_simple_extent_dims(space, lengths, NULL) == block->rank;
    for (int i = 0; usual && i < block->rank; i++)
        usual = block->start[i] + block->count[i] <= lengths[i];
    found.H5Idec_ref(type);
    found.H5Idec_ref(space);
    found.H5Idec_ref(layout);
    return usual;
}

/* False if it was never written, or was stored without one of the filters. */
static bool fetch_chunk(handle dataset, const deflated_block *block, size_t index,
                        stored_chunk *chunk)
{
    for (int i = block->rank - 1; i >= 0; index /= chunks_along(block, i--))
        chunk->corner[i] =
            (block->start[i] / block->shape[i] + index % chunks_along(block, i)) * block->shape[i];
    uint32_t skipped_filters = 0;
    return found.H5Dget_chunk_storage_size(dataset, chunk->corner, &chunk->size) >= 0 &&
           chunk->size && (chunk->bytes = malloc(chunk->size)) &&
           found.H5Dread_chunk(dataset, 0, chunk->corner, &skipped_filters, chunk->bytes) >= 0 &&
           !skipped_filters;
}

/* HDF5 sees that netCDF has the file open, and shares all that it has read of it. */
static bool fetch_chunks(int ncid, int varid, deflated_block *block)
{
    char path[PATH_MAX], name[NC_MAX_NAME + 1];
    size_t length = 0;
    if (nc_inq_path(ncid, &length, NULL) || length >= sizeof path ||
        nc_inq_path(ncid, NULL, path) || nc_inq_varname(ncid, varid, name) ||
        !(block->chunks = calloc(block->chunk_count, sizeof *block->chunks)))
        return false;
    const handle file = found.H5Fopen(path, 0, 0), dataset = found.H5Dopen2(file, name, 0);
    bool fetched = dataset >= 0 && is_usual(dataset, block);
    for (size_t i = 0; fetched && i < block->chunk_count; i++)
        fetched = fetch_chunk(dataset, block, i, &block->chunks[i]);
    found.H5Idec_ref(dataset);
    found.H5Idec_ref(file);
    return fetched;
}

deflated_block *deflated_fetch(int ncid, int varid, const size_t *start, const size_t *count)
{
    deflated_block *block = calloc(1, sizeof *block);
    if (!block || (is_worthwhile(ncid, varid, start, count, block) && deflated_available() &&
                   fetch_chunks(ncid, varid, block)))
        return block;
    release(block);
    return NULL;
}

/* A shuffled chunk has all the first bytes of its values, then all the second, and so on. */
static void unshuffle(const deflated_block *block, const uint8_t *first, size_t count, uint8_t *to)
{
    const size_t size = kinds[block->kind].size;
    for (size_t byte = 0; byte < size; byte++, first += block->chunk_values)
        for (size_t i = 0; i < count; i++)
            to[i * size + byte] = first[i];
}

static void widen(value_kind kind, const void *from, size_t count, double *to)
{
#define WIDEN(wanted, type)                                                                        \
    if (kind == (wanted))                                                                          \
    _Pragma("omp simd") for (size_t i = 0; i < count; i++) to[i] = ((const type *)from)[i]
    WIDEN(OF_SHORTS, short);
    WIDEN(OF_INTS, int);
    WIDEN(OF_FLOATS, float);
    WIDEN(OF_DOUBLES, double);
}

/* Copies what a chunk has of the block, a line at a time. `spare` has room for one. */
static void place(const deflated_block *block, const uint64_t *corner, const uint8_t *inflated,
                  uint8_t *spare, double *values)
{
    const int last = block->rank - 1;
    size_t first[MOST_RANK] = {0}, count[MOST_RANK] = {0}, lines = 1;
    for (int i = 0; i <= last; i++) {
        first[i] = larger_size(block->start[i], corner[i]);
        count[i] =
            smaller_size(block->start[i] + block->count[i], corner[i] + block->shape[i]) - first[i];
        lines *= i < last ? count[i] : 1;
    }
    for (size_t line = 0; line < lines; line++) {
        size_t from = 0, to = 0, rest = line;
        for (int i = 0; i <= last; rest /= count[i++]) {
            const size_t index = first[i] + rest % count[i];
            from = from * block->shape[i] + (index - corner[i]);
            to = to * block->count[i] + (index - block->start[i]);
        }
        if (block->shuffled)
            unshuffle(block, inflated + from, count[last], spare);
        widen(block->kind, block->shuffled ? spare : inflated + from * kinds[block->kind].size,
              count[last], values + to);
    }
}

bool deflated_finish(deflated_block *block, double *values)
{
    if (!block)
        return false;
    const size_t size = kinds[block->kind].size, bytes = block->chunk_values * size;
    void *inflater = found.libdeflate_alloc_decompressor();
    uint8_t *room = malloc(bytes + block->shape[block->rank - 1] * size);
    bool whole = inflater && room;
    for (size_t i = 0; whole && i < block->chunk_count; i++) {
        const stored_chunk *chunk = &block->chunks[i];
        /* It fails unless the checksum holds and the values fill the room exactly. */
        whole = !found.libdeflate_zlib_decompress(inflater, chunk->bytes, chunk->size, room, bytes,
                                                  NULL);
        if (whole)
            place(block, chunk->corner, room, room + bytes, values);
    }
    free(room);
    found.libdeflate_free_decompressor(inflater);
    release(block);
    return whole;
}
