/* The metrics as their definitions give them, for one pair of curves laid out [sample][axis].
 * The tests hold the kernels to these, and the benchmark times the kernels against them. */
#ifndef LTVE_TESTS_TEXTBOOK_METRICS_H
#define LTVE_TESTS_TEXTBOOK_METRICS_H

#include <math.h>
#include <stddef.h>

typedef struct {
    const double *a, *b;
    size_t samples, axes;
    double *table; /* samples * samples */
} curve_pair;

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline double squared_between(const curve_pair *pair, size_t i, size_t j)
{
    double sum = 0;
    for (size_t axis = 0; axis < pair->axes; axis++) {
        double apart = pair->a[i * pair->axes + axis] - pair->b[j * pair->axes + axis];
        sum += apart * apart;
    }
    return sum;
}

static inline double textbook_l2(const curve_pair *pair)
{
    double sum = 0;
    for (size_t i = 0; i < pair->samples; i++)
        sum += squared_between(pair, i, i);
    return sqrt(sum / (double)pair->samples);
}

static inline double textbook_frechet(const curve_pair *pair)
{
    size_t k = pair->samples;
    double *table = pair->table;
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++) {
            double before = i && j
                                ? lesser(lesser(table[(i - 1) * k + j], table[(i - 1) * k + j - 1]),
                                         table[i * k + j - 1])
                            : i ? table[(i - 1) * k]
                            : j ? table[j - 1]
                                : 0;
            table[i * k + j] = greater(before, squared_between(pair, i, j));
        }
    return sqrt(table[k * k - 1]);
}

static inline double textbook_hausdorff(const curve_pair *pair)
{
    double largest = 0;
    for (size_t i = 0; i < pair->samples; i++) {
        double from_a = INFINITY, from_b = INFINITY;
        for (size_t j = 0; j < pair->samples; j++) {
            from_a = lesser(from_a, squared_between(pair, i, j));
            from_b = lesser(from_b, squared_between(pair, j, i));
        }
        largest = greater(largest, greater(from_a, from_b));
    }
    return sqrt(largest);
}

#endif
