#include "lines/ridges.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/resources.h"
#include "lines/crossings.h"
#include "lines/smooth.h"

#define SAME_POINT 1e-4 /* cells; a ridge through a node crosses two edges there */

/* The nearest-rank percentile of the values that exist; infinite if there are none. */
static ltve_status percentile_of(const mesh_field *field, double percentile, double *value,
                                 ltve_error *error)
{
    double *present = allocate_doubles(field_nodes(field));
    if (!present)
        return FAIL_MEMORY(error);
    size_t count = 0;
    for (size_t node = 0; node < field_nodes(field); node++)
        if (!isnan(field->values[node]))
            present[count++] = field->values[node];
    *value = count == 0 ? INFINITY
                        : gsl_stats_select(present, 1, count,
                                           (size_t)round(percentile / 100 * (double)(count - 1)));
    free(present);
    return LTVE_OK;
}

static ltve_status find_crossings(const mesh_field *field, const ridge_settings *settings,
                                  crossing_list *list, ltve_error *error)
{
    mesh_field smoothed = {field->mesh, field->space, allocate_doubles(field_nodes(field))};
    cross_section *sections = calloc(field_nodes(field), sizeof *sections);
    double threshold = settings->threshold;
    ltve_status status = smoothed.values && sections ? LTVE_OK : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = smooth_field(field, settings->smoothing, smoothed.values, error);
    if (status == LTVE_OK && settings->by_percentile)
        status = percentile_of(&smoothed, settings->threshold, &threshold, error);
    if (status == LTVE_OK)
        status = sections_find(&smoothed, sections, error);
    if (status == LTVE_OK)
        status = crossings_find(field, smoothed.values, sections, threshold, list, error);
    free(smoothed.values);
    free(sections);
    return status;
}

static plane_point point_of(const mesh_field *field, const crossing *place)
{
    return (plane_point){field->mesh.west + place->column * field->mesh.dx,
                         field->mesh.south + place->row * field->mesh.dy};
}

/* On the sphere, along the great circle. */
static double distance_between(space_kind space, plane_point a, plane_point b)
{
    if (space != SPACE_SPHERE)
        return hypot(b.x - a.x, b.y - a.y);
    double north = sin((b.y - a.y) * RADIANS_PER_DEGREE / 2);
    double east = sin((b.x - a.x) * RADIANS_PER_DEGREE / 2);
    double narrowing = cos(a.y * RADIANS_PER_DEGREE) * cos(b.y * RADIANS_PER_DEGREE);
    double angle = 2 * asin(sqrt(north * north + narrowing * east * east));
    return angle / RADIANS_PER_DEGREE * length_of_unit(space);
}

/* Follows the links from `start` to the line's other end, or round to `start` again. */
static ridge_line trace(const mesh_field *field, crossing *items, size_t start, plane_point *points)
{
    ridge_line line = {.points = points, .count = 1};
    points[0] = point_of(field, &items[start]);
    items[start].traced = true;
    double integral = 0, same_point = SAME_POINT * cell_size(field);
    for (size_t from = start, to = items[start].links[0]; to != NO_CROSSING;) {
        plane_point last = points[line.count - 1], point = point_of(field, &items[to]);
        if (field->mesh.wraps)
            point.x -= 360 * round((point.x - last.x) / 360);
        double step = distance_between(field->space, last, point);
        line.length += step;
        integral += step * (items[from].value + items[to].value) / 2;
        line.count += step > same_point;
        if (line.count > 1)
            points[line.count - 1] = point;
        items[to].traced = true;
        size_t next = to == start ? NO_CROSSING : items[to].links[items[to].links[0] == from];
        from = to;
        to = next;
    }
    line.mean = line.count > 1 ? integral / line.length : 0;
    return line;
}

static ltve_status trace_all(const mesh_field *field, const crossing_list *list, double min_length,
                             plane_point *points, ridge_sink sink, void *context, ltve_error *error)
{
    /* Open lines are traced from an end. Whatever is then left is on a ring. */
    for (int rings = 0; rings <= 1; rings++)
        for (size_t i = 0; i < list->count; i++) {
            if (list->items[i].traced || (!rings && list->items[i].links[1] != NO_CROSSING))
                continue;
            ridge_line line = trace(field, list->items, i, points);
            if (line.count > 1 && line.length >= min_length)
                TRY(sink(context, &line, error));
        }
    return LTVE_OK;
}

ltve_status ridges_find(const mesh_field *field, const ridge_settings *settings, ridge_sink sink,
                        void *context, ltve_error *error)
{
    crossing_list list = {0};
    plane_point *points = NULL;
    ltve_status status = find_crossings(field, settings, &list, error);
    if (status == LTVE_OK) {
        points = calloc(list.count + 1, sizeof *points);
        status = points
                     ? trace_all(field, &list, settings->min_length, points, sink, context, error)
                     : FAIL_MEMORY(error);
    }
    free(points);
    free(list.items);
    return status;
}
