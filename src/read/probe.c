#include "read/probe.h"

#include "base/sizes.h"

#define WHOLE_NODES 6e5      /* a global grid of a third of a degree */
#define INFLATED_VALUES 32e6 /* that a probe may cost */
#define FEWEST_PATCHES 12
#define WIDE_PATCH 48
#define NARROW_PATCH 16
#define GOLDEN_SECTION 0.6180339887

/* The number of the chunk in which a patch begins. */
static size_t chunk_of(const layer *source, node_range patch)
{
    size_t width = source->chunk[source->x_position], height = source->chunk[source->y_position];
    if (!width)
        return 0;
    return source->stored_rows[patch.first_row] / height * source->column_count +
           source->stored_columns[patch.first_column] / width;
}

/* Moves a patch back along one axis until it lies in one chunk, if it can. */
static size_t within_chunk(const size_t *stored, size_t first, size_t count, size_t chunk)
{
    for (size_t back = 0; chunk && back < count && back <= first; back++)
        if (stored[first - back] / chunk == stored[first - back + count - 1] / chunk)
            return first - back;
    return first;
}

probe probe_over(node_range grid, const layer *source)
{
    double nodes = (double)grid.columns * (double)grid.rows;
    bool affordable = nodes * (double)layer_chunk_frames(source) <= INFLATED_VALUES;
    if ((affordable && nodes <= WHOLE_NODES) || nodes <= MOST_PATCHES * NARROW_PATCH * NARROW_PATCH)
        return probe_of(grid);
    size_t side = affordable ? WIDE_PATCH : NARROW_PATCH;
    node_range patch = {.columns = smaller_size(side, grid.columns),
                        .rows = smaller_size(side, grid.rows)};
    size_t count = affordable ? MOST_PATCHES : FEWEST_PATCHES;
    probe sample = {
        .patch_count = count, .nodes = count * patch.columns * patch.rows, .grid = grid};
    for (size_t n = 0; n < count; n++) { /* a Fibonacci lattice, in the order of the chunks */
        double across = fmod(((double)n + 0.5) * GOLDEN_SECTION, 1);
        patch.first_column = (size_t)(across * (double)(grid.columns - patch.columns));
        patch.first_row = (2 * n + 1) * (grid.rows - patch.rows) / (2 * count);
        patch.first_column = within_chunk(source->stored_columns, patch.first_column, patch.columns,
                                          source->chunk[source->x_position]);
        patch.first_row = within_chunk(source->stored_rows, patch.first_row, patch.rows,
                                       source->chunk[source->y_position]);
        size_t at = n;
        for (; at > 0 && chunk_of(source, sample.patches[at - 1]) > chunk_of(source, patch); at--)
            sample.patches[at] = sample.patches[at - 1];
        sample.patches[at] = patch;
    }
    return sample;
}

ltve_status probe_read(const probe *sample, input_files *files, const layer *source, size_t record,
                       double *values, ltve_error *error)
{
    for (size_t n = 0; n < sample->patch_count; n++)
        TRY(layer_read(files, source, record, sample->patches[n],
                       values + n * (sample->nodes / sample->patch_count), error));
    return LTVE_OK;
}
