/* The finite-time Lyapunov exponent: ln(largest eigenvalue of F'F) / 2|T|, and the direction of
 * its eigenvector. */
#include <math.h>

#include "diagnose/diagnostic.h"

typedef struct {
    const seed_row *row;
    ptrdiff_t column;
} seed_place;

/* One column of F, from two opposite neighbours; the seed stands in for one that is absent.
 * On a plane, the third axis is zero. */
static inline bool stretch_between(const row_format *format, seed_place seed, seed_place low,
                                   seed_place high, double column[AXES])
{
    low = low.row->present[low.column] ? low : seed;
    high = high.row->present[high.column] ? high : seed;
    double squared = 0;
#pragma GCC unroll 3
    for (size_t axis = 0; axis < AXES; axis++) {
        ptrdiff_t line = (ptrdiff_t)(axis * format->pitch);
        double apart = high.row->start[line + high.column] - low.row->start[line + low.column];
        squared += apart * apart;
        column[axis] = high.row->end[line + high.column] - low.row->end[line + low.column];
    }
    double scale = squared > 0 ? 1 / sqrt(squared) : 0;
#pragma GCC unroll 3
    for (size_t axis = 0; axis < AXES; axis++)
        column[axis] *= scale;
    return squared > 0;
}

static double dot(const double a[AXES], const double b[AXES])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* F'F, along the mesh's axes at the start. */
typedef struct {
    double xx, yy, xy;
} strain_tensor;

/* All zero where there is none. */
static inline strain_tensor strain_at(const finished_row *row, ptrdiff_t i)
{
    seed_place seed = {&row->here, i};
    double along_x[AXES] = {0}, along_y[AXES] = {0};
    if (!row->here.present[i] ||
        !stretch_between(row->format, seed, (seed_place){&row->here, i - 1},
                         (seed_place){&row->here, i + 1}, along_x) ||
        !stretch_between(row->format, seed, (seed_place){&row->south, i},
                         (seed_place){&row->north, i}, along_y))
        return (strain_tensor){0};
    return (strain_tensor){dot(along_x, along_x), dot(along_y, along_y), dot(along_x, along_y)};
}

void finish_ftle(const finished_row *row, double *values)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)row->count; i++) {
        strain_tensor c = strain_at(row, i);
        double largest = (c.xx + c.yy) / 2 + sqrt((c.xx - c.yy) * (c.xx - c.yy) / 4 + c.xy * c.xy);
        values[i] = largest > 0 ? log(largest) / (2 * row->format->duration) : NAN;
    }
}

void finish_stretch_angle(const finished_row *row, double *values)
{
    const double rounding = 1e-9; /* directions that differ by less are stretched alike */
    for (ptrdiff_t i = 0; i < (ptrdiff_t)row->count; i++) {
        strain_tensor c = strain_at(row, i);
        values[i] = fabs(2 * c.xy) + fabs(c.xx - c.yy) > rounding * (c.xx + c.yy)
                        ? atan2(2 * c.xy, c.xx - c.yy) / (2 * RADIANS_PER_DEGREE)
                        : NAN;
    }
}
