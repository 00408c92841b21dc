#include "grid/lattice.h"

#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"

#define SAMPLES 24      /* along each axis */
#define NEAR_CELLS 0.2  /* between a measured offset and the half that it stands for */
#define TEAR_RATIO 10.0 /* between neighbouring steps */
#define TINY_SHARE 0.3  /* of the mean step */
#define LARGEST_TURNS 3 /* of longitude, either way */

ltve_status lattice_create(space_kind space, size_t columns, size_t rows, lattice *points,
                           ltve_error *error)
{
    *points = (lattice){space, columns, rows, allocate_doubles(columns * rows),
                        allocate_doubles(columns * rows)};
    return points->x && points->y ? LTVE_OK : FAIL_MEMORY(error);
}

void lattice_release(lattice *points)
{
    free(points->x);
    free(points->y);
    *points = (lattice){0};
}

lattice_vector lattice_at(const lattice *points, size_t node)
{
    const euclidean_point at = euclidean_of(points->space, points->x[node], points->y[node]);
    return (lattice_vector){at.along[0], at.along[1], at.along[2]};
}

static lattice_vector minus(lattice_vector a, lattice_vector b)
{
    return (lattice_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static double dot(lattice_vector a, lattice_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static double length(lattice_vector a)
{
    return sqrt(dot(a, a));
}

static lattice_vector cross(lattice_vector a, lattice_vector b)
{
    return (lattice_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static lattice_vector upward(const lattice *points, lattice_vector place)
{
    return points->space == SPACE_SPHERE ? place : (lattice_vector){0, 0, 1};
}

static bool is_at(const lattice *points, size_t node, double x, double y)
{
    return points->x[node] == x && points->y[node] == y;
}

static void forget(lattice *points, size_t node)
{
    points->x[node] = points->y[node] = NAN;
}

size_t lattice_forget_damage(lattice *points)
{
    size_t columns = points->columns, count = columns * points->rows, unknown = 0;
    double patch_x = NAN, patch_y = NAN;
    for (size_t node = 0; node + columns < count && isnan(patch_x); node++) {
        double x = points->x[node], y = points->y[node];
        /* Such marks are 0 or -1, whereas a row may truly meet in a pole. */
        if (x == y && (is_at(points, node + 1, x, y) || is_at(points, node + columns, x, y)))
            patch_x = patch_y = x;
    }
    for (size_t node = 0; node < count; node++) {
        double x = points->x[node], y = points->y[node];
        bool possible = points->space == SPACE_SPHERE
                            ? fabs(x) <= 360 * LARGEST_TURNS && fabs(y) <= 90.001
                            : isfinite(x + y);
        if (!possible || is_at(points, node, patch_x, patch_y)) {
            forget(points, node);
            unknown++;
        }
    }
    return unknown;
}

/* A node, and the steps from it to the next column and row. */
typedef struct {
    lattice_vector place, along[2];
} frame;

static lattice_vector step_at(const lattice *points, size_t node, size_t index, size_t count,
                              size_t stride)
{
    size_t before = index > 0, after = index + 1 < count;
    lattice_vector span = minus(lattice_at(points, node + after * stride),
                                lattice_at(points, node - before * stride));
    double steps = (double)(before + after);
    return (lattice_vector){span.x / steps, span.y / steps, span.z / steps};
}

static frame frame_at(const lattice *points, size_t i, size_t j)
{
    size_t node = j * points->columns + i;
    return (frame){lattice_at(points, node),
                   {step_at(points, node, i, points->columns, 1),
                    step_at(points, node, j, points->rows, points->columns)}};
}

/* The sample's column or row, in the middle of its share of `count`. */
static size_t sampled(size_t sample, size_t count)
{
    return (2 * sample + 1) * count / (2 * (size_t)SAMPLES);
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

bool lattice_offset(const lattice *nodes, const lattice *points, double offset[2])
{
    double measured[2][SAMPLES * SAMPLES];
    size_t count = 0;
    for (size_t sample = 0; sample < COUNT_OF(measured[0]); sample++) {
        size_t i = sampled(sample % SAMPLES, smaller_size(nodes->columns, points->columns));
        size_t j = sampled(sample / SAMPLES, smaller_size(nodes->rows, points->rows));
        frame at = frame_at(nodes, i, j);
        lattice_vector way = minus(lattice_at(points, j * points->columns + i), at.place);
        lattice_vector up = upward(nodes, at.place);
        double area = dot(cross(at.along[0], at.along[1]), up);
        measured[0][count] = dot(cross(way, at.along[1]), up) / area;
        measured[1][count] = dot(cross(at.along[0], way), up) / area;
        /* A point on the far side of the globe is straight below. */
        count += isfinite(measured[0][count] + measured[1][count]) &&
                 (nodes->space != SPACE_SPHERE || dot(way, way) < 1);
    }
    bool agreed = count > 0;
    for (int axis = 0; axis < 2 && agreed; axis++) {
        double *sorted = measured[axis];
        qsort(sorted, count, sizeof *sorted, compare_numbers);
        offset[axis] = round(2 * sorted[count / 2]) / 2 + 0.0;
        agreed = offset[axis] - sorted[count / 10] < NEAR_CELLS &&
                 sorted[count - 1 - count / 10] - offset[axis] < NEAR_CELLS;
    }
    return agreed;
}

static double degrees_between(lattice_vector a, lattice_vector b)
{
    return atan2(length(cross(a, b)), dot(a, b)) / RADIANS_PER_DEGREE;
}

lattice_bearing lattice_bearing_of(const lattice *points)
{
    lattice_bearing bearing = {0};
    int votes = 0;
    for (size_t sample = 0; sample < (size_t)SAMPLES * SAMPLES; sample++) {
        /* From the second node to the last but one, where steps are centred. */
        size_t i = 1 + sample % SAMPLES * (points->columns - 3) / (SAMPLES - 1);
        size_t j = 1 + sample / SAMPLES * (points->rows - 3) / (SAMPLES - 1);
        frame at = frame_at(points, i, j);
        lattice_vector up = upward(points, at.place), east = {1, 0, 0};
        if (points->space == SPACE_SPHERE)
            east = cross((lattice_vector){0, 0, 1}, up);
        double area = dot(cross(at.along[0], at.along[1]), up);
        bearing.mean_step += isnan(area) ? 0 : sqrt(fabs(area)) / (SAMPLES * SAMPLES);
        votes += (area > 0) - (area < 0);
        bearing.greatest_angle =
            fmax(bearing.greatest_angle, fmax(degrees_between(at.along[0], east),
                                              degrees_between(at.along[1], cross(up, east))));
    }
    bearing.left_handed = votes < 0;
    return bearing;
}

static bool is_jump(lattice_vector before, lattice_vector middle, lattice_vector after)
{
    double first = dot(minus(middle, before), minus(middle, before));
    double second = dot(minus(after, middle), minus(after, middle));
    return fmax(first, second) > TEAR_RATIO * TEAR_RATIO * fmin(first, second);
}

bool lattice_find_tear(const lattice *points, const uint8_t *dry, uint8_t *collapsed, size_t *node)
{
    size_t columns = points->columns;
    lattice_bearing bearing = lattice_bearing_of(points);
    double hand = bearing.left_handed ? -1 : 1, tiny = TINY_SHARE * bearing.mean_step;
    for (size_t j = 1; j + 1 < points->rows; j++) {
        lattice_vector west, here = lattice_at(points, j * columns);
        lattice_vector east = lattice_at(points, j * columns + 1);
        for (size_t i = 1; i + 1 < columns; i++) {
            size_t n = *node = j * columns + i;
            west = here;
            here = east;
            east = lattice_at(points, n + 1);
            if (dry[n] || dry[n - 1] || dry[n + 1] || dry[n - columns] || dry[n + columns])
                continue;
            lattice_vector south = lattice_at(points, n - columns);
            lattice_vector north = lattice_at(points, n + columns), up = upward(points, here);
            if (is_jump(west, here, east) || is_jump(south, here, north) ||
                hand * dot(cross(minus(east, here), minus(north, here)), up) < 0 ||
                hand * dot(cross(minus(west, here), minus(south, here)), up) < 0) {
                if (fmax(length(minus(east, west)), length(minus(north, south))) > 2 * tiny)
                    return true;
                collapsed[n] = 1;
            }
        }
    }
    return false;
}
