#include "flow/spline/slice.h"

#include <stdlib.h>

enum {
    KEPT_SLICES = 3, /* an RK4 step has three stage times, and shares the last with the next */
    IDLE_SLICES = 8  /* a block that so many slices have not used may be let go */
};

enum { STACK_PATCHES = 64 };

/* One bit for each patch of a stack, from the south, that holds the slice of this number. */
typedef struct {
    size_t number;
    uint64_t filled;
} patch_stack;

/* It spans the whole plane, but the pages that no particle comes near take no memory. */
typedef struct {
    double time;
    size_t number, last_used;
    char *coefficients;
    patch_stack *stacks;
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
        free(set->slices[i].stacks);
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
        oldest->coefficients = aligned_alloc(
            WIDEST_LANES * sizeof(double), /* with a row for loads past the end */
            (plane->patches_down * PATCH_ROWS + 1) * plane->pitch * plane->value_size);
    if (!oldest->stacks)
        oldest->stacks =
            calloc(plane->patches_across * divide_up(plane->patches_down, STACK_PATCHES),
                   sizeof *oldest->stacks);
    if (!oldest->coefficients || !oldest->stacks)
        return NULL;
    oldest->time = time;
    oldest->number = ++set->slice_count;
    oldest->weights[0] = 1;
    if (set->window->plane_count > 1)
        oldest->first_plane = spline_axis_weights(&set->window->time, time, oldest->weights);
    return oldest;
}

static ltve_status cover(const spline_plane *plane, slice_set *set, slice *target,
                         const cell_box *cells, ltve_error *error)
{
    const size_t west = (size_t)cells->west / PATCH_COLUMNS,
                 east = (size_t)(cells->east + 3) / PATCH_COLUMNS,
                 north = (size_t)(cells->north + 3) / PATCH_ROWS;
    for (size_t south = (size_t)cells->south / PATCH_ROWS; south <= north;) {
        const size_t base = south - south % STACK_PATCHES,
                     top = smaller_size(north - base, STACK_PATCHES - 1);
        const uint64_t wanted = (UINT64_C(2) << top) - (UINT64_C(1) << (south - base));
        patch_stack *stacks = target->stacks + base / STACK_PATCHES * plane->patches_across;
        for (size_t i = west; i <= east; i++) {
            uint64_t filled = stacks[i].filled & -(uint64_t)(stacks[i].number == target->number);
            for (uint64_t empty = wanted & ~filled; empty; empty &= empty - 1)
                TRY(fill_patch(plane, set, target, i * PATCH_COLUMNS,
                               (base + (size_t)__builtin_ctzll(empty)) * PATCH_ROWS, error));
            stacks[i] = (patch_stack){target->number, filled | wanted};
        }
        south = base + STACK_PATCHES;
    }
    return LTVE_OK;
}

ltve_status slice_covering(const gridded_flow *field, void **scratch, double time,
                           const cell_box *cells, const void **coefficients, ltve_error *error)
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

    if (!plane->x.period)
        return cover(plane, set, target, cells, error);
    cell_box parts[2];
    for (size_t part = 0, count = split_at_seam(&plane->x, *cells, parts); part < count; part++)
        TRY(cover(plane, set, target, &parts[part], error));
    return LTVE_OK;
}
