#include "flow/spline/frame_scan.h"

#include <stdlib.h>
#include <zlib.h>

#include "base/resources.h"

enum { BAND_NODES = 1 << 21 };

static node_range in_data(const frame_cache *cache, node_range range)
{
    const node_range domain = cache->domain->range;
    range.first_column = (range.first_column + domain.first_column) % cache->data->x.count;
    range.first_row += domain.first_row;
    return range;
}

ltve_status frame_read(const frame_cache *cache, size_t frame, const frame_values *values,
                       bool *empty, ltve_error *error)
{
    return currents_read(cache->data, frame, in_data(cache, values->range), values->u, values->v,
                         values->missing, empty, error);
}

ltve_status frame_read_land(frame_cache *cache, node_range range, ltve_error *error)
{
    uint8_t *marks = calloc(range.columns, range.rows);
    if (!marks)
        return FAIL_MEMORY(error);
    ltve_status status = cache->data->read_land(cache->data, in_data(cache, range), marks, error);
    size_t columns = cache->domain->x.count;
    for (size_t row = 0; status == LTVE_OK && row < range.rows; row++)
        for (size_t i = 0; i < range.columns; i++)
            if (marks[row * range.columns + i])
                cache->marked_land[(range.first_row + row) * columns +
                                   (range.first_column + i) % columns] = 1;
    free(marks);
    return status;
}

/* A checksum is the CRC-32 of all u, all v, which nodes are missing, and the land mask. */
typedef struct {
    uLong u, v, missing;
} partial_sums;

static void add_band(partial_sums *sums, const frame_values *band)
{
    size_t nodes = band->range.columns * band->range.rows;
    sums->u = crc32_z(sums->u, (const Bytef *)band->u, nodes * sizeof(double));
    sums->v = crc32_z(sums->v, (const Bytef *)band->v, nodes * sizeof(double));
    sums->missing = crc32_z(sums->missing, band->missing, nodes);
}

static double checksum_from(const frame_cache *cache, partial_sums sums)
{
    size_t nodes = cache->domain->x.count * cache->domain->y.count;
    uLong sum = crc32_combine(sums.u, sums.v, (z_off_t)(nodes * sizeof(double)));
    return (double)crc32_z(crc32_combine(sum, sums.missing, (z_off_t)nodes), cache->marked_land,
                           nodes);
}

/* With no `sums` to find, it stops at the first value. */
static ltve_status scan_bands(const frame_cache *cache, size_t frame, partial_sums *sums,
                              bool *empty, ltve_error *error)
{
    size_t columns = cache->domain->x.count, rows = cache->domain->y.count;
    size_t height = smaller_size(divide_up(BAND_NODES, columns), rows), nodes = height * columns;
    double *room = allocate_doubles(2 * nodes + divide_up(nodes, sizeof(double)));
    ltve_status status = room ? LTVE_OK : FAIL_MEMORY(error);
    *empty = true;
    for (size_t row = 0; status == LTVE_OK && row < rows && (sums || *empty); row += height) {
        const frame_values band = {{0, columns, row, smaller_size(height, rows - row)},
                                   room,
                                   room + nodes,
                                   (uint8_t *)(room + 2 * nodes)};
        bool band_empty = false;
        status = frame_read(cache, frame, &band, &band_empty, error);
        *empty &= band_empty;
        if (sums && status == LTVE_OK)
            add_band(sums, &band);
    }
    free(room);
    return status;
}

ltve_status frame_scan(frame_cache *cache, size_t frame, const frame_values *seen,
                       ltve_error *error)
{
    bool summing = cache->checksums && cache->checksums[frame] < 0;
    bool *empty = &cache->frames[frame].empty;
    partial_sums sums = {0};
    if (seen && seen->range.first_column == 0 && seen->range.columns == cache->domain->x.count &&
        seen->range.rows == cache->domain->y.count) {
        if (summing)
            add_band(&sums, seen);
    } else if (summing || *empty) {
        TRY(scan_bands(cache, frame, summing ? &sums : NULL, empty, error));
    }
    if (summing)
        cache->checksums[frame] = checksum_from(cache, sums);
    return LTVE_OK;
}

typedef struct {
    frame_cache *cache;
    size_t first;
} summing_job;

static ltve_status sum_frame(void *context, size_t worker, size_t item, ltve_error *error)
{
    (void)worker;
    const summing_job *job = context;
    size_t frame = job->first + item;
    return job->cache->checksums[frame] < 0 ? frame_scan(job->cache, frame, NULL, error) : LTVE_OK;
}

ltve_status frame_cache_checksum(frame_cache *cache, frame_range frames, const execution *how,
                                 ltve_error *error)
{
    return parallel_for(how, NULL, frames.count, sum_frame, &(summing_job){cache, frames.first},
                        error);
}
