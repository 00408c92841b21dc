#include "read/layer.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/access.h"
#include "netcdf/deflated.h"
#include "read/slabs.h"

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

ltve_status layer_describe(const catalog *file, const variable *field, layer *source,
                           ltve_error *error)
{
    source->name = field->name;
    source->varid = field->id;
    source->rank = field->rank;
    if (packing_read(file->ncid, field->id, &source->rules, error) != LTVE_OK)
        return error_prefix(error, "%s", field->name.text);
    for (int i = 0; i < MAX_RANK; i++)
        source->lengths[i] = i < field->rank ? dimension_length(file, field->dimensions[i]) : 0;
    int storage = NC_CONTIGUOUS;
    nc_type type = NC_NAT;
    memset(source->chunk, 0, sizeof source->chunk);
    if (nc_inq_var_chunking(file->ncid, field->id, &storage, source->chunk) ||
        storage != NC_CHUNKED)
        memset(source->chunk, 0, sizeof source->chunk);
    source->value_size = sizeof(double);
    if (nc_inq_vartype(file->ncid, field->id, &type) == NC_NOERR)
        nc_inq_type(file->ncid, type, NULL, &source->value_size);
    source->fits_float = type == NC_FLOAT || source->value_size <= sizeof(short);
    return LTVE_OK;
}

size_t layer_chunk_frames(const layer *source)
{
    int time = source->time_position;
    if (time < 0 || source->x_position < 0 || !source->chunk[time] || !source->lengths[time])
        return 1;
    return smaller_size(source->chunk[time], source->lengths[time]);
}

static bool uses_slabs(const layer *source)
{
    return source->slabs && layer_chunk_frames(source) > 1;
}

/* The library's cache holds one chunk, so that its memory is used again. */
static void fit_chunk_cache(int ncid, const layer *source)
{
    size_t cache = 0, slots = 0;
    float preemption = 0;
    if (!source->chunk[0] ||
        nc_get_var_chunk_cache(ncid, source->varid, &cache, &slots, &preemption))
        return;
    double bytes = (double)source->value_size;
    for (int i = 0; i < source->rank; i++)
        bytes *= (double)source->chunk[i];
    size_t wanted = (size_t)fmin(bytes, LARGEST_CHUNK_CACHE);
    if (wanted != cache)
        nc_set_var_chunk_cache(ncid, source->varid, wanted, slots, preemption);
}

static ltve_status fail_read(const char *path, const layer *source, int code, ltve_error *error)
{
    if (code == NC_ENOMEM || errno == ENOMEM) /* HDF5 gives one code for every failure */
        return FAIL(error, LTVE_TOO_LARGE, "%s: out of memory while reading %s", path,
                    source->name.text);
    return FAIL(error, LTVE_BAD_INPUT, "%s: cannot read %s: %s; %s", path, source->name.text,
                nc_strerror(code),
                code == NC_ENOFILTER ? "this netCDF library lacks its compression filter"
                                     : "the file may be damaged");
}

ltve_status layer_read_stored(input_files *files, const layer *source, const size_t *start,
                              const size_t *count, bool as_floats, void *values, ltve_error *error)
{
    int ncid = 0;
    netcdf_lock();
    ltve_status status = input_files_open(files, source->file, &ncid, error);
    if (status == LTVE_OK) {
        fit_chunk_cache(ncid, source);
        errno = 0;
        int code = as_floats ? nc_get_vara_float(ncid, source->varid, start, count, values)
                             : nc_get_vara_double(ncid, source->varid, start, count, values);
        if (code != NC_NOERR)
            status = fail_read(files->items[source->file].path, source, code, error);
        status = netcdf_confirm(ncid, status, error);
    }
    netcdf_unlock();
    return status;
}

static ltve_status read_frame_part(input_files *files, const layer *source, const size_t *start,
                                   const size_t *count, double *values, ltve_error *error)
{
    int ncid = 0;
    deflated_block *chunks = NULL;
    netcdf_lock();
    ltve_status status = input_files_open(files, source->file, &ncid, error);
    if (status == LTVE_OK && (chunks = deflated_fetch(ncid, source->varid, start, count)))
        status = netcdf_confirm(ncid, status, error);
    netcdf_unlock();
    return deflated_finish(chunks, values) || status != LTVE_OK
               ? status
               : layer_read_stored(files, source, start, count, false, values, error);
}

static ltve_status read_decoded(input_files *files, const layer *source, const size_t *start,
                                const size_t *count, size_t nodes, double *values,
                                ltve_error *error)
{
    TRY((uses_slabs(source) ? slabs_read : read_frame_part)(files, source, start, count, values,
                                                            error));
    packing_decode(&source->rules, values, nodes);
    return LTVE_OK;
}

/* ERA5's final data comes first, and its preliminary data holds the frames that are left. */
static ltve_status add_versions(input_files *files, const layer *source, size_t *start,
                                const size_t *count, size_t nodes, double *block, ltve_error *error)
{
    double *later = allocate_doubles(nodes);
    ltve_status status = later ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t version = 1; status == LTVE_OK && version < source->version_count; version++) {
        start[source->version_position] = version;
        status = read_decoded(files, source, start, count, nodes, later, error);
        for (size_t i = 0; status == LTVE_OK && i < nodes; i++)
            block[i] = isnan(block[i]) ? later[i] : block[i];
    }
    free(later);
    return status;
}

static ltve_status read_block(input_files *files, const layer *source, size_t record,
                              stretch columns, stretch rows, double *block, ltve_error *error)
{
    size_t start[MAX_RANK] = {0}, count[MAX_RANK], nodes = columns.count * rows.count;
    for (int i = 0; i < MAX_RANK; i++)
        count[i] = 1;
    if (source->time_position >= 0)
        start[source->time_position] = record;
    if (source->level_position >= 0)
        start[source->level_position] = source->level_index;
    if (source->x_position >= 0) {
        start[source->x_position] = columns.first;
        count[source->x_position] = columns.count;
        start[source->y_position] = rows.first;
        count[source->y_position] = rows.count;
    }
    TRY(read_decoded(files, source, start, count, nodes, block, error));
    return source->version_count > 1
               ? add_versions(files, source, start, count, nodes, block, error)
               : LTVE_OK;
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
            if (column_step == 1 && !columns.falling)
                memcpy(values + j * stride + first, row + first, (end - first) * sizeof *row);
            else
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
    if (source->x_position < 0) {
        TRY(read_block(files, source, record, (stretch){.count = 1}, (stretch){.count = 1}, values,
                       error));
        for (size_t i = 1; i < range.columns * range.rows; i++)
            values[i] = values[0];
        return LTVE_OK;
    }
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

ltve_status layers_mark(input_files *files, const layer *list, size_t record, node_range range,
                        uint8_t *marked, ltve_error *error)
{
    if (!list)
        return LTVE_OK;
    size_t count = range.columns * range.rows;
    double *values = allocate_doubles(count);
    ltve_status status = values ? LTVE_OK : FAIL_MEMORY(error);
    for (; list && status == LTVE_OK; list = list->next) {
        status = layer_read(files, list, record, range, values, error);
        for (size_t i = 0; status == LTVE_OK && i < count; i++)
            if (flag_rule_holds(&list->marks, values[i]))
                marked[i] = 1;
    }
    free(values);
    return status;
}

void layers_free(layer *list)
{
    while (list) {
        layer *next = list->next;
        for (layer *check = list->checks, *after = NULL; check; check = after) {
            after = check->next;
            free(check);
        }
        free(list->surface);
        free(list);
        list = next;
    }
}
