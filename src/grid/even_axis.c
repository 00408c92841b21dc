#include "grid/even_axis.h"

#include <float.h>
#include <math.h>

#define NOISE_ROUNDINGS 3  /* float roundings that computing a node may have taken */
#define LARGEST_NOISE 0.05 /* of a cell; more than this is never put down to rounding */

typedef struct {
    double numerator, denominator;
} fraction;

typedef struct {
    fraction first, spacing;
} even_line;

/* The roundest first. */
static const double DENOMINATORS[] = {1,  2,  4,  5,   10,  3,   6,   8,    12,   20, 16,
                                      24, 25, 40, 50,  100, 30,  32,  36,   48,   60, 64,
                                      72, 80, 96, 120, 128, 200, 240, 1000, 10000};

static double magnitude_of(const grid_axis *axis)
{
    return fmax(fabs(axis->nodes[0]), fabs(axis->nodes[axis->count - 1]));
}

double axis_noise(const grid_axis *axis, double reach)
{
    return fmin(NOISE_ROUNDINGS * FLT_EPSILON * fmax(magnitude_of(axis), reach),
                LARGEST_NOISE * axis_spacing(*axis));
}

/* One division of whole numbers, so that a node is the double nearest to its round value. */
static double node_on(even_line line, size_t i)
{
    return (line.first.numerator * line.spacing.denominator +
            (double)i * line.spacing.numerator * line.first.denominator) /
           (line.first.denominator * line.spacing.denominator);
}

static bool fits(const grid_axis *axis, even_line line, double tolerance)
{
    for (size_t i = axis->count; i-- > 0;)
        if (!(fabs(node_on(line, i) - axis->nodes[i]) <= tolerance))
            return false;
    return true;
}

static fraction nearest_fraction(double value, double denominator)
{
    return (fraction){round(value * denominator), denominator};
}

static bool find_round_start(const grid_axis *axis, double tolerance, even_line *line)
{
    for (size_t i = 0; i < COUNT_OF(DENOMINATORS); i++) {
        line->first = nearest_fraction(axis->nodes[0], DENOMINATORS[i]);
        if (fabs(node_on(*line, 0) - axis->nodes[0]) <= tolerance && fits(axis, *line, tolerance))
            return true;
    }
    return false;
}

/* Looks for a round start and spacing. On failure `line` is left as it came. */
static bool find_line(const grid_axis *axis, bool spacing_is_known, double tolerance,
                      even_line *line)
{
    even_line rounded = *line;
    for (size_t i = 0; i < (spacing_is_known ? 1 : COUNT_OF(DENOMINATORS)); i++) {
        if (!spacing_is_known)
            rounded.spacing = nearest_fraction(axis_spacing(*axis), DENOMINATORS[i]);
        if (find_round_start(axis, tolerance, &rounded)) {
            *line = rounded;
            return true;
        }
    }
    return false;
}

/* An axis that is even in double precision has no noise, unless its values are floats. */
static bool is_exact(const grid_axis *axis, even_line line, double tolerance)
{
    double first = axis->nodes[0], last = axis->nodes[axis->count - 1];
    bool floats = magnitude_of(axis) < FLT_MAX && (float)first == first && (float)last == last;
    return !floats && fits(axis, line, tolerance);
}

void axis_make_even(grid_axis *axis, double reach, double period)
{
    bool periodic = period > 0;
    even_line line = {{axis->nodes[0], 1},
                      periodic ? (fraction){period, (double)axis->count}
                               : (fraction){axis_spacing(*axis), 1}};
    double noise = axis_noise(axis, reach);
    double double_noise = fmin(noise, 1e-12 * fmax(magnitude_of(axis), reach));
    double one_rounding = fmin(noise, FLT_EPSILON / 2 * magnitude_of(axis));
    /* The tightest tolerance comes first, since a loose one admits several round values. */
    axis->even = find_line(axis, periodic, double_noise, &line) ||
                 is_exact(axis, line, double_noise) ||
                 find_line(axis, periodic, one_rounding, &line) ||
                 find_line(axis, periodic, noise, &line) || fits(axis, line, noise);
    for (size_t i = 0; axis->even && i < axis->count; i++)
        axis->nodes[i] = node_on(line, i);
}
