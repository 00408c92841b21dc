#include "flow/spline/slice.h"

#include <stdlib.h>

#include "base/resources.h"
#include "compute/combine.h"

enum {
    KEPT_SLICES = 3, /* an RK4 step has three stage times, and shares the last with the next */
    SPARE_CELLS = 2  /* grown beyond the need, so that the next batches seldom ask again */
};

typedef struct {
    double time;
    double *coefficients;
    cell_box valid, used; /* `used` is what batches have asked for */
    double weights[4];
    weighted_arrays terms;
} slice;

typedef struct {
    slice slices[KEPT_SLICES];
    size_t oldest;
} slice_set;

void slices_release(void *scratch)
{
    slice_set *set = scratch;
    for (size_t i = 0; i < KEPT_SLICES; i++)
        free(set->slices[i].coefficients);
    free(set);
}

static void fill_columns(const gridded_flow *field, slice *target, cell_box cells)
{
    static combine_kernel *const combine[] = {KERNEL_VARIANTS(combine)};
    size_t first = 2 * (size_t)cells.west / WIDEST_LANES * WIDEST_LANES;
    size_t length = pad_to_lanes(2 * ((size_t)cells.east + 4)) - first;
    for (size_t row = (size_t)cells.south; row < (size_t)(cells.north + 4); row++) {
        size_t offset = row * field->plane->pitch + first;
        combine[field->level](&target->terms, offset, length, target->coefficients + offset);
    }
}

static void fill_cells(const gridded_flow *field, slice *target, cell_box cells)
{
    ptrdiff_t period = (ptrdiff_t)field->plane->x.cell_count, span = cells.east - cells.west;
    cells.west = span < period ? (cells.west % period + period) % period : 0;
    cells.east = span < period ? cells.west + span : period - 1;
    if (cells.east >= period) {
        fill_columns(field, target, (cell_box){0, cells.east - period, cells.south, cells.north});
        cells.east = period - 1;
    }
    fill_columns(field, target, cells);
}

static cell_box with_spare_cells(const spline_plane *plane, cell_box cells)
{
    ptrdiff_t last_column = (ptrdiff_t)plane->x.cell_count - 1;
    ptrdiff_t last_row = (ptrdiff_t)plane->y.cell_count - 1;
    cell_box wider = {cells.west - SPARE_CELLS, cells.east + SPARE_CELLS, cells.south - SPARE_CELLS,
                      cells.north + SPARE_CELLS};
    if (!plane->x.period) {
        wider.west = wider.west > 0 ? wider.west : 0;
        wider.east = wider.east < last_column ? wider.east : last_column;
    }
    wider.south = wider.south > 0 ? wider.south : 0;
    wider.north = wider.north < last_row ? wider.north : last_row;
    return wider;
}

static void grow(const gridded_flow *field, slice *target, cell_box needed)
{
    cell_box *valid = &target->valid;
    cell_box wider = with_spare_cells(field->plane, needed);
    if (needed.west < valid->west) {
        fill_cells(field, target,
                   (cell_box){wider.west, valid->west - 1, valid->south, valid->north});
        valid->west = wider.west;
    }
    if (needed.east > valid->east) {
        fill_cells(field, target,
                   (cell_box){valid->east + 1, wider.east, valid->south, valid->north});
        valid->east = wider.east;
    }
    /* A cell's coefficients reach three rows north, and those rows are there already. */
    if (needed.south < valid->south) {
        fill_cells(field, target,
                   (cell_box){valid->west, valid->east, wider.south, valid->south - 4});
        valid->south = wider.south;
    }
    if (needed.north > valid->north) {
        fill_cells(field, target,
                   (cell_box){valid->west, valid->east, valid->north + 4, wider.north});
        valid->north = wider.north;
    }
}

static void restart(const gridded_flow *field, slice *target, double time, cell_box cells)
{
    target->time = time;
    target->weights[0] = 1;
    target->terms = (weighted_arrays){1, target->weights, (const double *const *)field->planes};
    if (field->time.node_count) {
        target->terms.count = 4;
        target->terms.arrays += spline_axis_weights(&field->time, time, target->weights);
    }
    target->valid = with_spare_cells(field->plane, cells);
    fill_cells(field, target, target->valid);
}

static bool contains(cell_box outer, cell_box inner)
{
    return inner.west >= outer.west && inner.east <= outer.east && inner.south >= outer.south &&
           inner.north <= outer.north;
}

static cell_box enclosing(cell_box a, cell_box b)
{
    return (cell_box){a.west < b.west ? a.west : b.west, a.east > b.east ? a.east : b.east,
                      a.south < b.south ? a.south : b.south, a.north > b.north ? a.north : b.north};
}

const double *slice_covering(const gridded_flow *field, void **scratch, double time, cell_box cells)
{
    if (!*scratch)
        *scratch = calloc(1, sizeof(slice_set));
    slice_set *set = *scratch;
    if (!set)
        return NULL;
    for (slice *kept = set->slices; kept < set->slices + KEPT_SLICES; kept++)
        if (kept->time == time && kept->coefficients) {
            if (!contains(kept->valid, cells))
                grow(field, kept, cells);
            kept->used = enclosing(kept->used, cells);
            return kept->coefficients;
        }
    slice *oldest = &set->slices[set->oldest];
    set->oldest = (set->oldest + 1) % KEPT_SLICES;
    /* If these are still the same particles, they need nearly the cells that they needed a step
     * ago. Filling those in long rows is several times cheaper than growing into them. */
    bool same =
        oldest->coefficients && contains(with_spare_cells(field->plane, oldest->valid), cells);
    if (!oldest->coefficients)
        oldest->coefficients = allocate_doubles(field->plane->length);
    if (oldest->coefficients)
        restart(field, oldest, time, same ? enclosing(oldest->used, cells) : cells);
    oldest->used = cells;
    return oldest->coefficients;
}
