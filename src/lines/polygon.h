/* Polygons in a plane. */
#ifndef LTVE_LINES_POLYGON_H
#define LTVE_LINES_POLYGON_H

#include "lines/field.h"

/* The first point is not repeated. Zero-initialise it, and release `points` with free(). */
typedef struct {
    plane_point *points;
    size_t count, capacity;
} polygon;

/* Those that return a bool and fill a polygon give false if memory has run out. */
bool polygon_add(polygon *shape, plane_point point);

bool polygon_holds(const polygon *shape, plane_point point);

typedef struct {
    double area;       /* positive if it runs anticlockwise */
    double elongation; /* the ratio of the axes of the ellipse with the same second moments */
} polygon_size;

polygon_size polygon_measure(const polygon *shape);

/* The convex hull, anticlockwise. It reorders the points of `shape`. */
bool polygon_hull(polygon *shape, polygon *hull);

/* The part that lies east of `x` if `side` is 1, or west of it if `side` is -1. */
bool polygon_clip(const polygon *shape, double x, double side, polygon *part);

#endif
