#include "foreign/mesh.h"

#include <float.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>

#include "base/resources.h"

#define NODE_TOLERANCE 0.02   /* cells that a seed may lie from its node */
#define SCALE_RATIO 10        /* gaps this much smaller than the spacing are noise */
#define MOST_NODES_A_SEED 100 /* any rounded positions lie on some mesh, but a nearly empty one */
#define LARGEST_DENOMINATOR 1000
#define SCATTERED "its seeds are scattered, not on a regular mesh: "
#define RESEED                                                                                     \
    "; release the particles evenly spaced in both coordinates, and leave out any on land"

typedef struct {
    double origin, spacing;
    size_t count;
} mesh_axis;

/* The largest gap between sorted values that is at most `limit`, or 0. */
static double largest_gap(const double *sorted, size_t count, double limit)
{
    double largest = 0;
    for (size_t i = 1; i < count; i++)
        if (sorted[i] - sorted[i - 1] <= limit)
            largest = fmax(largest, sorted[i] - sorted[i - 1]);
    return largest;
}

/* Descends from `gap` through ever smaller gaps, until the next is of another scale. */
static double smallest_of_scale(const double *sorted, size_t count, double gap)
{
    for (double above = INFINITY; gap < above;) {
        above = gap;
        for (size_t i = 1; i < count; i++)
            if (sorted[i] - sorted[i - 1] > above / SCALE_RATIO)
                gap = fmin(gap, sorted[i] - sorted[i - 1]);
    }
    return gap;
}

/* Numbers the lines of seeds, given a rough spacing that improves as the lines are counted.
 * The middle of each line's values stands for it. */
static bool fit_lines(const double *sorted, size_t count, double rough, mesh_axis *axis)
{
    double line = 0, previous = 0;
    axis->spacing = rough;
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && sorted[last + 1] - sorted[last] < rough / 2)
            last++;
        double middle = (sorted[first] + sorted[last]) / 2;
        if (first == 0) {
            axis->origin = middle;
        } else {
            line += fmax(1, round((middle - previous) / axis->spacing));
            axis->spacing = (middle - axis->origin) / line;
        }
        previous = middle;
    }
    if (!(line <= MOST_NODES_A_SEED * (double)count))
        return false;
    axis->count = (size_t)line + 1;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(remainder((sorted[i] - axis->origin) / axis->spacing, 1)) <= NODE_TOLERANCE))
            return false;
    return true;
}

/* The simplest fraction that is within `noise` of a value, or else the value. */
static double simplest_near(double value, double noise)
{
    for (int denominator = 1; denominator <= LARGEST_DENOMINATOR; denominator++)
        if (fabs(round(value * denominator) / denominator - value) <= noise)
            return round(value * denominator) / denominator + 0.0; /* never -0 */
    return value;
}

/* `precision` is the absolute rounding error of the values. */
static ltve_status fit_axis(const double *sorted, size_t count, double precision, const char *name,
                            mesh_axis *axis, ltve_error *error)
{
    double gap = largest_gap(sorted, count, INFINITY);
    if (gap <= precision)
        return FAIL(error, LTVE_BAD_INPUT,
                    "all its seeds have the same %s, but a mesh needs two rows and two columns",
                    name);
    while (gap > precision) {
        gap = smallest_of_scale(sorted, count, gap);
        if (fit_lines(sorted, count, gap, axis)) {
            double noise = fmin(precision, axis->spacing * NODE_TOLERANCE);
            axis->origin = simplest_near(axis->origin, noise);
            axis->spacing = simplest_near(axis->spacing, noise / (double)(axis->count - 1));
            return LTVE_OK;
        }
        gap = largest_gap(sorted, count, gap / SCALE_RATIO);
    }
    return FAIL(error, LTVE_BAD_INPUT, SCATTERED "they are unevenly spaced in %s" RESEED, name);
}

/* Sorts the seeds' values of one coordinate, and gives their number and rounding error. */
static size_t sort_seeds(const double *values, const double *x, size_t count, double *sorted,
                         double *precision)
{
    size_t kept = 0;
    bool single = true;
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(x[i]))
            continue;
        sorted[kept++] = values[i];
        largest = fmax(largest, fabs(values[i]));
        single = single && largest < FLT_MAX && (float)values[i] == values[i];
    }
    gsl_sort(sorted, 1, kept);
    *precision = largest * (single ? FLT_EPSILON : 8 * DBL_EPSILON);
    return kept;
}

/* Makes sorted longitudes one run, cut where the seeds leave their widest opening. The file's own
 * cut is kept if it is about as good, as it is round the globe. */
static void unwrap_longitudes(double *sorted, size_t count)
{
    double least = sorted[0];
    if (sorted[count - 1] >= least + 360) {
        for (size_t i = 0; i < count; i++)
            sorted[i] = least + fmod(sorted[i] - least, 360);
        gsl_sort(sorted, 1, count);
    }
    double widest = largest_gap(sorted, count, INFINITY);
    if (widest <= 1.5 * (least + 360 - sorted[count - 1]))
        return;
    size_t cut = 1;
    while (cut + 1 < count && sorted[cut] - sorted[cut - 1] < widest)
        cut++;
    bool across_zero = least > -1;
    for (size_t i = 0; i < count; i++)
        sorted[i] += (i < cut ? 360 : 0) - (across_zero ? 360 : 0);
    gsl_sort(sorted, 1, count);
}

static ltve_status fit_axes(const double *x, const double *y, size_t count, bool sphere,
                            double *sorted, seed_mesh *mesh, ltve_error *error)
{
    mesh_axis across = {0}, up = {0};
    double precision = 0;
    size_t seeds = sort_seeds(x, x, count, sorted, &precision);
    if (seeds == 0)
        return FAIL(error, LTVE_BAD_INPUT, "all its seeds are on land");
    if (sphere)
        unwrap_longitudes(sorted, seeds);
    TRY(fit_axis(sorted, seeds, precision, sphere ? "longitude" : "x", &across, error));
    sort_seeds(y, x, count, sorted, &precision);
    TRY(fit_axis(sorted, seeds, precision, sphere ? "latitude" : "y", &up, error));
    if (sphere && fmax(-sorted[0], sorted[seeds - 1]) > 90 - NODE_TOLERANCE * up.spacing)
        return FAIL(error, LTVE_BAD_INPUT, "a row of its seeds is at a pole, where they coincide");
    if ((double)across.count * (double)up.count > MOST_NODES_A_SEED * (double)seeds)
        return FAIL(error, LTVE_BAD_INPUT, SCATTERED "they fill under 1%% of one" RESEED);
    bool wraps = sphere && fabs(360 / across.spacing - (double)across.count) <= 2 * NODE_TOLERANCE;
    *mesh = (seed_mesh){.west = across.origin,
                        .south = up.origin,
                        .dx = wraps ? 360 / (double)across.count : across.spacing,
                        .dy = up.spacing,
                        .columns = across.count,
                        .rows = up.count,
                        .wraps = wraps};
    return LTVE_OK;
}

static size_t nearest_line(double offset, double spacing, size_t count)
{
    return (size_t)fmin(fmax(round(offset / spacing), 0), (double)(count - 1));
}

static ltve_status place_seeds(const double *x, const double *y, size_t count, bool sphere,
                               const seed_mesh *mesh, size_t *owners, ltve_error *error)
{
    for (size_t node = 0; node < mesh->rows * mesh->columns; node++)
        owners[node] = NO_TRACK;
    for (size_t i = 0; i < count; i++) {
        if (isnan(x[i]))
            continue;
        double east = x[i] - mesh->west;
        if (sphere)
            east -= 360 * floor((east + 2 * NODE_TOLERANCE * mesh->dx) / 360);
        size_t node = nearest_line(y[i] - mesh->south, mesh->dy, mesh->rows) * mesh->columns +
                      nearest_line(east, mesh->dx, mesh->columns);
        if (owners[node] != NO_TRACK)
            return FAIL(error, LTVE_BAD_INPUT,
                        "duplicate seeds: tracks %zu and %zu both start at (%g, %g); keep one "
                        "release, depth and ensemble member",
                        owners[node], i, x[i], y[i]);
        owners[node] = i;
    }
    return LTVE_OK;
}

/* Staggered rows, a turned lattice and rounded random points all fit a finer mesh, but leave
 * most seeds there without neighbours. */
static bool seeds_adjoin(const seed_mesh *mesh, const size_t *owners)
{
    size_t seeds = 0, joined = 0, width = mesh->columns, nodes = mesh->rows * width;
    for (size_t node = 0; node < nodes; node++) {
        if (owners[node] == NO_TRACK)
            continue;
        bool across = (node % width > 0 && owners[node - 1] != NO_TRACK) ||
                      (node % width + 1 < width && owners[node + 1] != NO_TRACK);
        bool up = (node >= width && owners[node - width] != NO_TRACK) ||
                  (node + width < nodes && owners[node + width] != NO_TRACK);
        seeds++;
        joined += across && up;
    }
    return 2 * joined >= seeds;
}

ltve_status foreign_mesh_fit(const double *x, const double *y, size_t count, space_kind space,
                             seed_mesh *mesh, size_t **owners, ltve_error *error)
{
    *owners = NULL;
    double *sorted = allocate_doubles(count);
    if (!sorted)
        return FAIL_MEMORY(error);
    ltve_status status = fit_axes(x, y, count, space == SPACE_SPHERE, sorted, mesh, error);
    free(sorted);
    TRY(status);
    TRY(require_memory((double)mesh->rows * (double)mesh->columns * sizeof **owners,
                       "the mesh of its seeds", "split the file into regions", error));
    *owners = calloc(mesh->rows * mesh->columns, sizeof **owners);
    if (!*owners)
        return FAIL_MEMORY(error);
    TRY(place_seeds(x, y, count, space == SPACE_SPHERE, mesh, *owners, error));
    if (!seeds_adjoin(mesh, *owners))
        return FAIL(error, LTVE_BAD_INPUT,
                    SCATTERED "most lack a neighbour in their row or column" RESEED);
    return LTVE_OK;
}
