/* The vector logarithm, through the last step to LTVE, against the C library's. */
#include <float.h>

#include "diagnose/diagnostic.h"
#include "levels.h"

enum { COUNT = 4096 };

static void logarithms(simd_level level, const double *scores, size_t count, double *values)
{
    static finish_kernel *const finish[] = {KERNEL_VARIANTS(finish_ltve)};
    const row_format format = {.duration = 0.5};
    finish[level](&(finished_row){.format = &format, .count = count, .best_scores = scores},
                  values);
}

static void is_within_two_units_of_the_last_place(void **state)
{
    (void)state;
    gsl_rng *random = seeded(3);
    double scores[COUNT] = {1, DBL_TRUE_MIN, DBL_MIN, DBL_MAX, M_SQRT2, M_SQRT1_2}, values[COUNT];
    for (size_t i = 6; i < COUNT; i++)
        scores[i] = exp(i % 2 ? between(random, -744, 709)
                              : between(random, -1, 1) * pow(10, between(random, -16, 1)));
    for (simd_level level = SIMD_SCALAR; level <= best_level(); level++) {
        logarithms(level, scores, COUNT, values);
        for (size_t i = 0; i < COUNT; i++) {
            const double expected = log(scores[i]);
            assert_near(values[i], expected, 2 * DBL_EPSILON * fabs(expected));
        }
    }
    gsl_rng_free(random);
}

static void has_no_value_unless_positive_and_finite(void **state)
{
    (void)state;
    const double scores[WIDEST_LANES] = {0,        -0.0,      -1,  -DBL_TRUE_MIN,
                                         INFINITY, -INFINITY, NAN, -NAN};
    double values[WIDEST_LANES];
    for (simd_level level = SIMD_SCALAR; level <= best_level(); level++) {
        logarithms(level, scores, WIDEST_LANES, values);
        for (size_t i = 0; i < WIDEST_LANES; i++)
            assert_true(isnan(values[i]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(is_within_two_units_of_the_last_place),
        cmocka_unit_test(has_no_value_unless_positive_and_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
