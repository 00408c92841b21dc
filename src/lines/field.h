/* The geometry of a field's mesh. */
#ifndef LTVE_LINES_FIELD_H
#define LTVE_LINES_FIELD_H

#include <math.h>

#include "diagnose/mesh_field.h"

#define NO_NODE SIZE_MAX

typedef struct {
    double x, y;
} plane_point;

/* The node some columns east and rows north of another, or NO_NODE off the mesh. */
static inline size_t field_node(const mesh_field *field, size_t column, size_t row, int east,
                                int north)
{
    ptrdiff_t columns = (ptrdiff_t)field->mesh.columns, rows = (ptrdiff_t)field->mesh.rows;
    ptrdiff_t x = (ptrdiff_t)column + east, y = (ptrdiff_t)row + north;
    while (field->mesh.wraps && (x < 0 || x >= columns))
        x += x < 0 ? columns : -columns;
    return x < 0 || x >= columns || y < 0 || y >= rows ? NO_NODE : (size_t)(y * columns + x);
}

/* Lengths are in km on the sphere, and in the axes' unit on a plane. */
static inline double length_of_unit(space_kind space)
{
    return space == SPACE_SPHERE ? METRES_PER_DEGREE / 1000 : 1;
}

static inline double metres_per_length(space_kind space)
{
    return metres_per_unit(space) / length_of_unit(space);
}

static inline const char *length_units(space_kind space)
{
    return space == SPACE_UNITLESS ? "1" : space == SPACE_METRES ? "m" : "km";
}

/* Radians; 0 on a plane, which is measured like the equator. */
static inline double field_latitude(const mesh_field *field, double row)
{
    double y = field->mesh.south + row * field->mesh.dy;
    return field->space == SPACE_SPHERE ? y * RADIANS_PER_DEGREE : 0;
}

static inline double cell_width(const mesh_field *field, double row)
{
    return field->mesh.dx * length_of_unit(field->space) * cos(field_latitude(field, row));
}

static inline double cell_height(const mesh_field *field)
{
    return field->mesh.dy * length_of_unit(field->space);
}

/* The longer side of a cell in the middle of the mesh. */
static inline double cell_size(const mesh_field *field)
{
    return fmax(cell_width(field, (double)(field->mesh.rows - 1) / 2), cell_height(field));
}

#endif
