#include "foreign/block.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/access.h"

#define BLOCK_VALUES ((size_t)1 << 18)
#define CHUNKED_BLOCK_VALUES ((size_t)1 << 22)
#define NOT_A_TIME (-9.2e18) /* NumPy's, the least int64, which xarray may leave undeclared */

/* A compressed chunk is unpacked for each block that touches it, so blocks follow the chunks. */
static size_t tracks_per_block(const foreign_layout *layout)
{
    size_t tracks = BLOCK_VALUES / layout->slots, chunk[2] = {0};
    int deflated = 0;
    netcdf_lock();
    if (layout->x.shape != SHAPE_RAGGED &&
        nc_inq_var_deflate(layout->ncid, layout->x.id, NULL, &deflated, NULL) == NC_NOERR &&
        deflated)
        nc_inq_var_chunking(layout->ncid, layout->x.id, NULL, chunk);
    netcdf_unlock();
    size_t chunk_tracks = chunk[layout->x.shape == SHAPE_BY_SLOT];
    size_t most = CHUNKED_BLOCK_VALUES / layout->slots;
    if (chunk_tracks > tracks)
        tracks = smaller_size(chunk_tracks, most);
    return tracks < 1 ? 1 : smaller_size(tracks, layout->tracks);
}

ltve_status foreign_block_create(const foreign_layout *layout, foreign_block *block,
                                 ltve_error *error)
{
    *block = (foreign_block){.capacity = tracks_per_block(layout)};
    size_t values = block->capacity * layout->slots;
    double **arrays[] = {&block->x, &block->y, &block->time, &block->stored, &block->state};
    for (size_t i = 0; i < COUNT_OF(arrays) - (layout->state.shape == SHAPE_ABSENT); i++) {
        *arrays[i] = allocate_doubles(values);
        if (!*arrays[i])
            return FAIL_MEMORY(error);
    }
    return LTVE_OK;
}

void foreign_block_release(foreign_block *block)
{
    free(block->x);
    free(block->y);
    free(block->time);
    free(block->state);
    free(block->stored);
}

/* Reads the block's part of a variable into `stored`, and gives the number of values. */
static ltve_status read_stored(const foreign_layout *layout, const foreign_variable *variable,
                               size_t first, const foreign_block *block, size_t *values,
                               ltve_error *error)
{
    size_t start[2] = {0, 0}, count[2] = {layout->slots, 1};
    if (variable->shape == SHAPE_RAGGED) {
        start[0] = layout->starts[first];
        count[0] = layout->starts[first + block->count] - start[0];
    } else if (variable->shape != SHAPE_SHARED) {
        bool turned = variable->shape == SHAPE_BY_SLOT;
        start[turned] = first;
        count[turned] = block->count;
        count[!turned] = layout->slots;
    }
    *values = count[0] * count[1];
    char name[NC_MAX_NAME + 1] = "";
    netcdf_lock();
    int code = nc_get_vara_double(layout->ncid, variable->id, start, count, block->stored);
    nc_inq_varname(layout->ncid, variable->id, name);
    netcdf_unlock();
    if (code != NC_NOERR && *values > 0)
        return FAIL(error, LTVE_BAD_INPUT, "cannot read variable '%s': %s", name,
                    nc_strerror(code));
    packing_decode(&variable->rules, block->stored, *values);
    return LTVE_OK;
}

/* From `stored` to one line of `slots` values for each track. */
static void arrange(const foreign_layout *layout, foreign_shape shape, size_t first,
                    const foreign_block *block, double *lines)
{
    size_t slots = layout->slots, stride = shape == SHAPE_BY_SLOT ? block->count : 1;
    for (size_t track = 0; track < block->count; track++) {
        size_t length = slots, offset = 0;
        if (shape == SHAPE_RAGGED) {
            offset = layout->starts[first + track] - layout->starts[first];
            length = layout->starts[first + track + 1] - layout->starts[first + track];
        } else if (shape != SHAPE_SHARED) {
            offset = shape == SHAPE_BY_TRACK ? track * slots : track;
        }
        for (size_t slot = 0; slot < slots; slot++)
            lines[track * slots + slot] =
                slot < length ? block->stored[offset + slot * stride] : NAN;
    }
}

static ltve_status decode_times(const foreign_layout *layout, double *times, size_t count,
                                ltve_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (times[i] < NOT_A_TIME)
            times[i] = NAN;
    if (layout->system.calendar == CALENDAR_NONE)
        return LTVE_OK;
    return time_units_decode(&layout->clock, times, count, error);
}

ltve_status foreign_block_read(const foreign_layout *layout, size_t first, foreign_block *block,
                               ltve_error *error)
{
    const foreign_variable *variables[] = {&layout->x, &layout->y, &layout->time, &layout->state};
    double *lines[] = {block->x, block->y, block->time, block->state};
    size_t left = layout->tracks - first;
    block->count = smaller_size(left, block->capacity);
    for (size_t i = 0; i < COUNT_OF(variables) && lines[i]; i++) {
        size_t values = 0;
        TRY(read_stored(layout, variables[i], first, block, &values, error));
        if (variables[i] == &layout->time)
            TRY(decode_times(layout, block->stored, values, error));
        arrange(layout, variables[i]->shape, first, block, lines[i]);
    }
    return LTVE_OK;
}
