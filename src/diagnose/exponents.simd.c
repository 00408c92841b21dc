/* The last step to LTVE, and the finite-time Lyapunov exponent: ln(largest eigenvalue of F'F) /
 * 2|T|, with the direction of its eigenvector. */
#include "compute/logarithm.h"
#include "diagnose/diagnostic.h"

static void exponents_from(const finished_row *row, const double *squared_growth, double *values)
{
    for (size_t i = 0; i < row->count; i += LANES)
        vec_store(values + i, vec_log(vec_load(squared_growth + i)) / (2 * row->format->duration));
}

/* A metric's score is its distance over the separation, squared. */
void KERNEL(finish_ltve)(const finished_row *row, double *values)
{
    exponents_from(row, row->best_scores, values);
}

typedef struct {
    const seed_row *row;
    ptrdiff_t column;
} seed_place;

/* A line of the neighbours' starts or ends; the seed stands in for one that is absent. */
INLINE vec of_neighbours(seed_place seed, seed_place neighbour, bool end, ptrdiff_t line)
{
    return vec_if_less(
        vec_all(0), vec_load(neighbour.row->present + neighbour.column),
        vec_load((end ? neighbour.row->end : neighbour.row->start) + line + neighbour.column),
        vec_load((end ? seed.row->end : seed.row->start) + line + seed.column));
}

/* One column of F, from two opposite neighbours. On a plane, the third axis is zero. Returns how
 * far apart they started, squared. */
INLINE vec stretch_between(const row_format *format, seed_place seed, seed_place low,
                           seed_place high, vec column[AXES])
{
    vec squared = vec_all(0);
    EACH (axis, AXES) {
        const ptrdiff_t line = (ptrdiff_t)(axis * format->pitch);
        vec apart = of_neighbours(seed, high, false, line) - of_neighbours(seed, low, false, line);
        squared += apart * apart;
        column[axis] = of_neighbours(seed, high, true, line) - of_neighbours(seed, low, true, line);
    }
    const vec scale = 1 / vec_sqrt(squared);
    EACH (axis, AXES)
        column[axis] *= scale;
    return squared;
}

INLINE vec dot(const vec a[AXES], const vec b[AXES])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* F'F, along the mesh's axes at the start. */
typedef struct {
    vec xx, yy, xy;
} strain_tensor;

/* xx is NaN where there is none. */
INLINE strain_tensor strain_at(const finished_row *row, ptrdiff_t i)
{
    const seed_place seed = {&row->here, i};
    vec along_x[AXES], along_y[AXES];
    const vec across = stretch_between(row->format, seed, (seed_place){&row->here, i - 1},
                                       (seed_place){&row->here, i + 1}, along_x);
    const vec down = stretch_between(row->format, seed, (seed_place){&row->south, i},
                                     (seed_place){&row->north, i}, along_y);
    const vec least = vec_min(vec_min(across, down), vec_load(row->here.present + i));
    return (strain_tensor){vec_if_less(vec_all(0), least, dot(along_x, along_x), vec_all(NAN)),
                           dot(along_y, along_y), dot(along_x, along_y)};
}

void KERNEL(finish_ftle)(const finished_row *row, double *values)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)row->count; i += LANES) {
        const strain_tensor c = strain_at(row, i);
        vec_store(values + i,
                  (c.xx + c.yy) / 2 + vec_sqrt((c.xx - c.yy) * (c.xx - c.yy) / 4 + c.xy * c.xy));
    }
    exponents_from(row, values, values);
}

void KERNEL(finish_stretch_angle)(const finished_row *row, double *values)
{
    const double rounding = 1e-9; /* directions that differ by less are stretched alike */
    for (ptrdiff_t i = 0; i < (ptrdiff_t)row->count; i += LANES) {
        const strain_tensor c = strain_at(row, i);
        const vec shear = 2 * c.xy, excess = c.xx - c.yy, total = c.xx + c.yy;
        for (int lane = 0; lane < LANES; lane++)
            values[i + lane] = fabs(shear[lane]) + fabs(excess[lane]) > rounding * total[lane]
                                   ? atan2(shear[lane], excess[lane]) / (2 * RADIANS_PER_DEGREE)
                                   : NAN;
    }
}
