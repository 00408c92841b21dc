#include "lines/contour.h"

#include <stdlib.h>

/* A cell's edge that the contour crosses: from a node above the level, one step to one that is not.
 */
typedef struct {
    mesh_node above, step;
} crossed_edge;

static mesh_node moved(mesh_node from, mesh_node by)
{
    return (mesh_node){from.column + by.column, from.row + by.row};
}

static bool same_node(mesh_node a, mesh_node b)
{
    return a.column == b.column && a.row == b.row;
}

/* Marching squares, with the high ground on the left. Nodes that touch only at a corner are apart.
 */
static bool follow(const mesh_field *field, mesh_node start, double level, polygon *ring)
{
    const mesh_node east = {1, 0};
    crossed_edge at = {start, east};
    ring->count = 0;
    do {
        mesh_node below = moved(at.above, at.step), ahead = {-at.step.row, at.step.column};
        double high = value_at(field, at.above);
        double part = (high - level) / (high - value_at(field, below));
        if (!polygon_add(ring,
                         (plane_point){(double)at.above.column + part * (double)at.step.column,
                                       (double)at.above.row + part * (double)at.step.row}))
            return false;
        double left = value_at(field, moved(at.above, ahead));
        double right = value_at(field, moved(below, ahead));
        if (isnan(left + right) ||
            (size_t)labs(at.above.column - start.column) > field->mesh.columns) {
            ring->count = 0;
            return true;
        }
        if (left <= level)
            at.step = ahead;
        else if (right <= level)
            at.above = moved(at.above, ahead);
        else
            at = (crossed_edge){moved(below, ahead), {-ahead.column, -ahead.row}};
    } while (!same_node(at.above, start) || !same_node(at.step, east));
    return true;
}

bool contour_round(const mesh_field *field, mesh_node inner, double level, polygon *ring)
{
    const plane_point wanted = {(double)inner.column, (double)inner.row};
    /* Going east, the first edges may be those of holes in the patch, or of islands in those. */
    mesh_node at = inner;
    for (size_t i = 0; i < field->mesh.columns; i++, at.column++) {
        double here = value_at(field, at),
               next = value_at(field, (mesh_node){at.column + 1, at.row});
        if (isnan(next))
            break;
        if (!(here > level && next <= level))
            continue;
        if (!follow(field, at, level, ring))
            return false;
        if (!ring->count || polygon_holds(ring, wanted))
            return true;
    }
    ring->count = 0;
    return true;
}
