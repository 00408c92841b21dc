#include "flow/spline/slice.h"

#include <stdlib.h>

enum {
    KEPT_SLICES = 3, /* an RK4 step has three stage times, and shares the last with the next */
    IDLE_SLICES = 8  /* a block that so many slices have not used may be let go */
};

/* It spans the whole plane, but the pages that no particle comes near take no memory. */
typedef struct {
    double time;
    size_t number, last_used;
    char *coefficients;
    size_t *filled; /* for each patch, the number of the slice that it holds */
    double weights[4];
    size_t first_plane;
} slice;

typedef struct {
    const char *planes; /* NULL unless held */
    size_t pitch, size; /* bytes in a row, and in a plane */
    size_t last_slice;
} held_block;

typedef struct {
    window_blocks *window;
    slice slices[KEPT_SLICES];
    size_t slice_count, uses;
    held_block blocks[];
} slice_set;

static void let_go_before(slice_set *set, size_t slice_number)
{
    const spline_plane *plane = &set->window->cache->plane;
    for (size_t block = 0; block < block_count(plane); block++)
        if (set->blocks[block].planes &&
            set->blocks[block].last_slice + IDLE_SLICES < slice_number) {
            window_block_let_go(set->window, block);
            set->blocks[block].planes = NULL;
        }
}

void slices_release(void *scratch)
{
    slice_set *set = scratch;
    let_go_before(set, SIZE_MAX);
    for (size_t i = 0; i < KEPT_SLICES; i++) {
        free(set->slices[i].coefficients);
        free(set->slices[i].filled);
    }
    free(set);
}

static ltve_status fill_patch(const spline_plane *plane, slice_set *set, slice *target,
                              size_t column, size_t row, ltve_error *error)
{
    static patch_kernel *const sum[][SIMD_LEVELS] = {{KERNEL_VARIANTS(sum_double_patch)},
                                                     {KERNEL_VARIANTS(sum_single_patch)}};
    const size_t block = row / BLOCK_SIDE * plane->across + column / BLOCK_SIDE;
    held_block *held = &set->blocks[block];
    if (!held->planes) {
        let_go_before(set, set->slice_count);
        TRY(window_block_hold(set->window, block, &held->planes, error));
        held->pitch = block_pitch(plane, block) * plane->value_size;
        held->size = block_bytes(plane, block);
    }
    held->last_slice = set->slice_count;
    const size_t pair = 2 * plane->value_size, pitch = plane->pitch * plane->value_size;
    sum[plane_is_single(plane)][set->window->alone.level](
        &(patch_sum){target->weights,
                     held->planes + target->first_plane * held->size +
                         row % BLOCK_SIDE * held->pitch + column % BLOCK_SIDE * pair,
                     held->pitch, set->window->plane_count > 1 ? held->size : 0,
                     target->coefficients + row * pitch + column * pair, pitch});
    return LTVE_OK;
}

/* The slice at `time`: a kept one, or else the least recently used, emptied. NULL without memory.
 */
static slice *slice_at(const spline_plane *plane, slice_set *set, double time)
{
    slice *oldest = set->slices;
    for (slice *kept = set->slices; kept < set->slices + KEPT_SLICES; kept++) {
        if (kept->time == time && kept->number)
            return kept;
        oldest = kept->last_used < oldest->last_used ? kept : oldest;
    }
    if (!oldest->coefficients)
        oldest->coefficients =
            aligned_alloc(WIDEST_LANES * sizeof(double),
                          plane->patches_down * PATCH_ROWS * plane->pitch * plane->value_size);
    if (!oldest->filled)
        oldest->filled =
            calloc(plane->patches_across * plane->patches_down, sizeof *oldest->filled);
    if (!oldest->coefficients || !oldest->filled)
        return NULL;
    oldest->time = time;
    oldest->number = ++set->slice_count;
    oldest->weights[0] = 1;
    if (set->window->plane_count > 1)
        oldest->first_plane = spline_axis_weights(&set->window->time, time, oldest->weights);
    return oldest;
}

ltve_status slice_covering(const gridded_flow *field, void **scratch, double time, cell_box cells,
                           const void **coefficients, ltve_error *error)
{
    const spline_plane *plane = field->plane;
    if (!*scratch)
        *scratch = calloc(1, sizeof(slice_set) + block_count(plane) * sizeof(held_block));
    slice_set *set = *scratch;
    if (!set)
        return FAIL_MEMORY(error);
    set->window = field->window;
    slice *target = slice_at(plane, set, field->window->plane_count > 1 ? time : 0);
    if (!target)
        return FAIL_MEMORY(error);
    target->last_used = ++set->uses;
    *coefficients = target->coefficients;

    cell_box parts[2];
    for (size_t part = 0, count = split_at_seam(&plane->x, cells, parts); part < count; part++) {
        const size_t west = (size_t)parts[part].west / PATCH_COLUMNS,
                     east = (size_t)(parts[part].east + 3) / PATCH_COLUMNS;
        for (size_t j = (size_t)cells.south / PATCH_ROWS;
             j <= (size_t)(cells.north + 3) / PATCH_ROWS; j++) {
            size_t *filled = target->filled + j * plane->patches_across;
            for (size_t i = west; i <= east; i++)
                if (filled[i] != target->number) {
                    TRY(fill_patch(plane, set, target, i * PATCH_COLUMNS, j * PATCH_ROWS, error));
                    filled[i] = target->number;
                }
        }
    }
    return LTVE_OK;
}
