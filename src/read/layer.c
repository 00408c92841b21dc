#include "read/layer.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/access.h"

#define LARGEST_CHUNK_CACHE 1e9 /* bytes for each variable; only chunks that are read take room */
#define TILE 32                 /* nodes; keeps both sides of a transposition in the cache */

/* Nodes that lie side by side in the file. */
typedef struct {
    size_t first, count; /* the lowest stored index, and how many */
    bool falling;
} stretch;

static stretch stretch_from(const size_t *stored, size_t node, size_t most)
{
    bool falling = most > 1 && stored[node + 1] + 1 == stored[node];
    size_t count = 1;
    while (count < most &&
           stored[node + count] == (falling ? stored[node] - count : stored[node] + count))
        count++;
    return (stretch){stored[falling ? node + count - 1 : node], count, falling};
}

/* A compressed chunk is inflated whole. If it spans several frames, the cache must hold every chunk
 * that a frame touches, or each is inflated again for each frame. Otherwise it holds just one, so
 * that its memory is used again. */
static void fit_chunk_cache(int ncid, const layer *source)
{
    int storage = NC_CONTIGUOUS, dimensions[MAX_RANK];
    size_t chunk[MAX_RANK], value_size = 0, cache = 0, slots = 0;
    nc_type type = NC_NAT;
    float preemption = 0;
    if (nc_inq_var_chunking(ncid, source->varid, &storage, chunk) || storage != NC_CHUNKED ||
        nc_inq_var(ncid, source->varid, NULL, &type, NULL, dimensions, NULL) ||
        nc_inq_type(ncid, type, NULL, &value_size) ||
        nc_get_var_chunk_cache(ncid, source->varid, &cache, &slots, &preemption))
        return;
    double chunks = 1, chunk_bytes = (double)value_size;
    for (int i = 0; i < source->rank; i++) {
        size_t length = 1;
        if (i == source->x_position || i == source->y_position)
            nc_inq_dimlen(ncid, dimensions[i], &length);
        chunks *= ceil((double)length / (double)chunk[i]);
        chunk_bytes *= (double)chunk[i];
    }
    bool spans_frames = source->time_position >= 0 && chunk[source->time_position] > 1;
    double wanted = fmin(chunk_bytes * (spans_frames ? chunks : 1), LARGEST_CHUNK_CACHE);
    if (wanted != (double)cache)
        nc_set_var_chunk_cache(ncid, source->varid, (size_t)wanted,
                               (size_t)fmin(fmax(10 * chunks, (double)slots), 1e6) | 1, preemption);
}

/* The only place where field values leave a file: as they are stored, but as doubles. */
static ltve_status read_hyperslab(input_files *files, const layer *source, const size_t *start,
                                  const size_t *count, double *values, ltve_error *error)
{
    int ncid = 0;
    netcdf_lock();
    ltve_status status = input_files_open(files, source->file, &ncid, error);
    if (status == LTVE_OK) {
        fit_chunk_cache(ncid, source);
        int code = nc_get_vara_double(ncid, source->varid, start, count, values);
        if (code != NC_NOERR)
            status = FAIL(error, LTVE_BAD_INPUT, "%s: cannot read %s: %s; %s",
                          files->items[source->file].path, source->name.text, nc_strerror(code),
                          code == NC_ENOFILTER ? "this netCDF library lacks its compression filter"
                                               : "the file may be damaged");
        status = netcdf_confirm(ncid, status, error);
    }
    netcdf_unlock();
    return status;
}

static ltve_status read_block(input_files *files, const layer *source, size_t record,
                              stretch columns, stretch rows, double *block, ltve_error *error)
{
    size_t start[MAX_RANK] = {0}, count[MAX_RANK];
    for (int i = 0; i < MAX_RANK; i++)
        count[i] = 1;
    if (source->time_position >= 0)
        start[source->time_position] = record;
    if (source->level_position >= 0)
        start[source->level_position] = source->level_index;
    start[source->x_position] = columns.first;
    count[source->x_position] = columns.count;
    start[source->y_position] = rows.first;
    count[source->y_position] = rows.count;
    TRY(read_hyperslab(files, source, start, count, block, error));
    packing_decode(&source->rules, block, columns.count * rows.count);
    return LTVE_OK;
}

static bool is_transposed(const layer *source)
{
    return source->x_position < source->y_position;
}

/* Copies a block as it was stored into rows that are `stride` apart. */
static void place_block(const layer *source, const double *block, stretch columns, stretch rows,
                        double *values, size_t stride)
{
    size_t column_step = is_transposed(source) ? rows.count : 1;
    size_t row_step = is_transposed(source) ? 1 : columns.count;
    size_t tile = is_transposed(source) ? TILE : columns.count;
    for (size_t first = 0; first < columns.count; first += tile) {
        size_t end = first + tile < columns.count ? first + tile : columns.count;
        for (size_t j = 0; j < rows.count; j++) {
            const double *row = block + (rows.falling ? rows.count - 1 - j : j) * row_step;
            for (size_t i = first; i < end; i++)
                values[j * stride + i] =
                    row[(columns.falling ? columns.count - 1 - i : i) * column_step];
        }
    }
}

static stretch columns_from(const layer *source, node_range range, size_t done)
{
    size_t node = (range.first_column + done) % source->column_count;
    size_t wanted = range.columns - done, before_seam = source->column_count - node;
    return stretch_from(source->stored_columns, node, smaller_size(wanted, before_seam));
}

ltve_status layer_read(input_files *files, const layer *source, size_t record, node_range range,
                       double *values, ltve_error *error)
{
    stretch rows = stretch_from(source->stored_rows, range.first_row, range.rows);
    stretch columns = columns_from(source, range, 0);
    if (columns.count == range.columns && !columns.falling && !rows.falling &&
        !is_transposed(source))
        return read_block(files, source, record, columns, rows, values, error);

    double *block = allocate_doubles(range.columns * range.rows);
    ltve_status status = block ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t done = 0; status == LTVE_OK && done < range.columns; done += columns.count) {
        columns = columns_from(source, range, done);
        status = read_block(files, source, record, columns, rows, block, error);
        if (status == LTVE_OK)
            place_block(source, block, columns, rows, values + done, range.columns);
    }
    free(block);
    return status;
}
