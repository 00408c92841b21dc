/* The layout of a spline's coefficients in space.
 *
 * A plane of them is kept in blocks, which exist only where particles go. In a block or a slice, u
 * and v are interleaved, so the four columns that a point needs are one contiguous load. A block
 * also answers for the nodes that have the same indices as its coefficients. */
#ifndef LTVE_FLOW_SPLINE_PLANE_H
#define LTVE_FLOW_SPLINE_PLANE_H

#include "flow/spline/spline_axis.h"

/* Slices are filled, and land is summed up, a patch at a time. */
enum { BLOCK_SIDE = 64, PATCH_COLUMNS = 16, PATCH_ROWS = 4 };

typedef struct {
    spline_axis x, y;
    size_t value_size;   /* of a float or a double */
    size_t across, down; /* blocks */
    size_t patches_across, patches_down;
    size_t pitch; /* values in a row of a slice */
} spline_plane;

static inline bool plane_is_single(const spline_plane *plane)
{
    return plane->value_size == sizeof(float);
}

static inline size_t block_count(const spline_plane *plane)
{
    return plane->across * plane->down;
}

/* The part of `count` coefficients or nodes that the block at `place` along an axis has. */
static inline index_span block_span(size_t place, size_t count)
{
    size_t first = place * BLOCK_SIDE;
    return (index_span){first, first < count ? smaller_size(count - first, BLOCK_SIDE) : 0};
}

/* Values in a row of a block. Blocks are padded to whole patches. */
static inline size_t block_pitch(const spline_plane *plane, size_t block)
{
    return 2 * block_span(block % plane->across, plane->patches_across * PATCH_COLUMNS).count;
}

static inline size_t block_bytes(const spline_plane *plane, size_t block)
{
    return block_pitch(plane, block) * plane->value_size *
           block_span(block / plane->across, plane->patches_down * PATCH_ROWS).count;
}

static inline node_range block_nodes(const spline_plane *plane, size_t block)
{
    index_span columns = block_span(block % plane->across, plane->x.node_count);
    index_span rows = block_span(block / plane->across, plane->y.node_count);
    return (node_range){columns.first, columns.count, rows.first, rows.count};
}

/* Inclusive. On a periodic axis, columns count on past either end. */
typedef struct {
    ptrdiff_t west, east, south, north;
} cell_box;

/* Brings a box onto the axis, in two parts if it lies across the seam. Returns how many. */
static inline size_t split_at_seam(const spline_axis *x, cell_box cells, cell_box parts[2])
{
    ptrdiff_t period = (ptrdiff_t)x->cell_count, span = cells.east - cells.west;
    parts[0] = parts[1] = cells;
    if (!x->period || (cells.west >= 0 && cells.east < period))
        return 1;
    parts[0].west = span < period ? (cells.west % period + period) % period : 0;
    parts[0].east = span < period ? parts[0].west + span : period - 1;
    if (parts[0].east < period)
        return 1;
    parts[1].west = 0;
    parts[1].east = parts[0].east - period;
    parts[0].east = period - 1;
    return 2;
}

#endif
