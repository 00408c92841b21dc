/* From the grid to the world. */
#include "grid/chart/chart.h"

#include <string.h>

#include "grid/chart/surface.h"

#define BLEND_CELLS 4.0
#define ON_POLE 1e-9 /* radians */

const chart_layout *chart_layout_of(const chart *map)
{
    return &map->layout;
}

/* Each line of the grid leaves the edge as it came, and soon turns parallel to the others. Left to
 * go straight on, the lines of a curved grid would cross. */
static void continue_beyond(const chart *map, size_t axis, double place, size_t point,
                            surface_points *points)
{
    double low = axis ? map->covered.south : map->covered.west,
           high = axis ? map->covered.north : map->covered.east;
    double beyond = place > high ? place - high : place < low ? place - low : 0;
    if (beyond == 0)
        return;
    int fold_side = axis ? map->layout.part.fold_side : 0;
    bool image = fold_side * beyond > 0;
    const double *means = map->edge_slopes[axis][(beyond > 0) != image];
    double share = 1 / (1 + fabs(beyond) / (BLEND_CELLS * map->layout.cell));
    for (size_t k = 0; k < map->spline.depth; k++) {
        double mean = image ? -means[k] : means[k], *slope = &points->slopes[axis][k][point];
        points->at[k][point] += beyond * (mean + share * (*slope - mean));
        *slope = mean + share * share * (*slope - mean);
    }
}

void surface_at(const chart *map, size_t count, const double *x, const double *y, bool with_slopes,
                surface_points *points)
{
    static surface_kernel *const evaluate[] = {KERNEL_VARIANTS(surface_evaluate)};
    double padded[2][SURFACE_POINTS];
    size_t lanes = pad_to_lanes(count);
    if (lanes > count) {
        for (size_t i = 0; i < lanes; i++) {
            padded[0][i] = x[i < count ? i : 0];
            padded[1][i] = y[i < count ? i : 0];
        }
        x = padded[0];
        y = padded[1];
    }
    if (!evaluate[map->level](map, lanes, x, y, with_slopes, points))
        return;
    if (!with_slopes)
        evaluate[map->level](map, lanes, x, y, true, points);
    for (size_t i = 0; i < count; i++) {
        continue_beyond(map, 0, x[i], i, points);
        continue_beyond(map, 1, y[i], i, points);
    }
}

static void convert(const chart *map, size_t count, const double *x, const double *y, bool follow,
                    double *lon, double *lat)
{
    static angles_kernel *const angles[] = {KERNEL_VARIANTS(surface_angles)};
    const box extent = map->layout.outline.extent;
    surface_points points;
    double results[2][SURFACE_POINTS];
    for (size_t done = 0; done < count; done += SURFACE_POINTS) {
        size_t part = smaller_size(count - done, SURFACE_POINTS), lanes = pad_to_lanes(part);
        surface_at(map, part, x + done, y + done, false, &points);
        if (follow && lanes == part) {
            angles[map->level](map, lanes, &points, lon + done, lat + done);
            continue;
        }
        for (size_t i = 0; i < lanes; i++)
            results[0][i] = follow && i < part ? lon[done + i] : (extent.west + extent.east) / 2;
        angles[map->level](map, lanes, &points, results[0], results[1]);
        memcpy(lon + done, results[0], part * sizeof *lon);
        memcpy(lat + done, results[1], part * sizeof *lat);
    }
}

void chart_to_world(const chart *map, size_t count, const double *x, const double *y, double *lon,
                    double *lat)
{
    convert(map, count, x, y, false, lon, lat);
}

void chart_follow(const chart *map, size_t count, const double *x, const double *y, double *lon,
                  double *lat)
{
    convert(map, count, x, y, true, lon, lat);
}

static void flat_jacobian(const chart *map, const surface_points *points, size_t i,
                          double jacobian[2][2])
{
    space_kind space = map->layout.space;
    double north = metres_per_unit(space);
    double east =
        space == SPACE_SPHERE ? north * cos(points->at[1][i] * RADIANS_PER_DEGREE) : north;
    for (size_t axis = 0; axis < 2; axis++) {
        jacobian[0][axis] = east * points->slopes[axis][0][i];
        jacobian[1][axis] = north * points->slopes[axis][1][i];
    }
}

static void round_jacobian(const chart *map, const surface_points *points, size_t i,
                           double jacobian[2][2])
{
    double x = points->at[0][i], y = points->at[1][i], z = points->at[2][i];
    double from_axis = sqrt(x * x + y * y), per_length = 1 / sqrt(x * x + y * y + z * z);
    bool on_pole = from_axis < ON_POLE;
    double cosine = on_pole ? cos(map->pole_longitude * RADIANS_PER_DEGREE) : x / from_axis,
           sine = on_pole ? sin(map->pole_longitude * RADIANS_PER_DEGREE) : y / from_axis;
    for (size_t axis = 0; axis < 2; axis++) {
        const double(*slope)[SURFACE_POINTS] = points->slopes[axis];
        double outward = cosine * slope[0][i] + sine * slope[1][i];
        jacobian[0][axis] = EARTH_RADIUS * per_length * (cosine * slope[1][i] - sine * slope[0][i]);
        jacobian[1][axis] =
            EARTH_RADIUS * per_length * per_length * (from_axis * slope[2][i] - z * outward);
    }
}

void chart_jacobians(const chart *map, size_t count, const double *x, const double *y,
                     double (*jacobians)[2][2])
{
    surface_points points;
    for (size_t done = 0; done < count; done += SURFACE_POINTS) {
        size_t part = smaller_size(count - done, SURFACE_POINTS);
        surface_at(map, part, x + done, y + done, true, &points);
        for (size_t i = 0; i < part; i++)
            if (map->spline.depth == 2)
                flat_jacobian(map, &points, i, jacobians[done + i]);
            else
                round_jacobian(map, &points, i, jacobians[done + i]);
    }
}
