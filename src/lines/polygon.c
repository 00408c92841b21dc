#include "lines/polygon.h"

#include <stdlib.h>

#include "base/array.h"

bool polygon_add(polygon *shape, plane_point point)
{
    if (!ARRAY_RESERVE(shape->points, shape->capacity, shape->count + 1))
        return false;
    shape->points[shape->count++] = point;
    return true;
}

static plane_point point_before(const polygon *shape, size_t index)
{
    return shape->points[(index ? index : shape->count) - 1];
}

bool polygon_holds(const polygon *shape, plane_point point)
{
    bool inside = false;
    for (size_t i = 0; i < shape->count; i++) {
        plane_point a = point_before(shape, i), b = shape->points[i];
        if ((a.y > point.y) != (b.y > point.y))
            inside ^= point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y);
    }
    return inside;
}

polygon_size polygon_measure(const polygon *shape)
{
    double area = 0, x = 0, y = 0, xx = 0, yy = 0, xy = 0;
    for (size_t i = 0; i < shape->count; i++) {
        plane_point a = point_before(shape, i), b = shape->points[i];
        double wedge = (a.x * b.y - b.x * a.y) / 2;
        area += wedge;
        x += wedge * (a.x + b.x) / 3;
        y += wedge * (a.y + b.y) / 3;
        xx += wedge * (a.x * a.x + a.x * b.x + b.x * b.x) / 6;
        yy += wedge * (a.y * a.y + a.y * b.y + b.y * b.y) / 6;
        xy += wedge * (2 * a.x * a.y + a.x * b.y + b.x * a.y + 2 * b.x * b.y) / 12;
    }
    xx -= x * x / area;
    yy -= y * y / area;
    xy -= x * y / area;
    double split = hypot(xx - yy, 2 * xy);
    return (polygon_size){area, sqrt((xx + yy + split) / (xx + yy - split))};
}

static int compare_points(const void *first, const void *second)
{
    const plane_point *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static bool turns_left(plane_point a, plane_point b, plane_point c)
{
    return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/* Andrew's monotone chain: along the south side, then back along the north. */
bool polygon_hull(polygon *shape, polygon *hull)
{
    qsort(shape->points, shape->count, sizeof *shape->points, compare_points);
    hull->count = 0;
    for (int back = 0; back < 2 && shape->count; back++) {
        size_t fixed = hull->count;
        for (size_t i = 0; i < shape->count; i++) {
            plane_point next = shape->points[back ? shape->count - 1 - i : i];
            while (hull->count >= fixed + 2 &&
                   !turns_left(hull->points[hull->count - 2], hull->points[hull->count - 1], next))
                hull->count--;
            if (!polygon_add(hull, next))
                return false;
        }
        hull->count--;
    }
    return true;
}

bool polygon_clip(const polygon *shape, double x, double side, polygon *part)
{
    part->count = 0;
    for (size_t i = 0; i < shape->count; i++) {
        plane_point a = point_before(shape, i), b = shape->points[i];
        if ((a.x - x) * (b.x - x) < 0 &&
            !polygon_add(part, (plane_point){x, a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)}))
            return false;
        if (side * (b.x - x) >= 0 && !polygon_add(part, b))
            return false;
    }
    return true;
}
