/* The closed contour of a field round one of its nodes. */
#ifndef LTVE_LINES_CONTOUR_H
#define LTVE_LINES_CONTOUR_H

#include "lines/polygon.h"

typedef struct {
    ptrdiff_t column, row; /* columns count on past the seam of a global mesh */
} mesh_node;

/* NaN off the mesh. */
static inline double value_at(const mesh_field *field, mesh_node at)
{
    size_t node = field_node(field, 0, 0, (int)at.column, (int)at.row);
    return node == NO_NODE ? NAN : field->values[node];
}

/* The outer edge of the patch above `level` that holds `inner`, anticlockwise, in fractional
 * columns and rows. It has no points if it meets the mesh's edge or a missing value. False if
 * memory has run out. */
bool contour_round(const mesh_field *field, mesh_node inner, double level, polygon *ring);

#endif
