/* What the kernel tests share: seeded random numbers, and the levels that this processor has. */
#ifndef LTVE_TESTS_LEVELS_H
#define LTVE_TESTS_LEVELS_H

#include <gsl/gsl_rng.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "compute/parallel.h"

static inline simd_level best_level(void)
{
    ltve_error error;
    simd_level level = SIMD_SCALAR;
    assert_int_equal(simd_select(&level, &error), LTVE_OK);
    return level;
}

static inline gsl_rng *seeded(unsigned long seed)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, seed);
    return random;
}

static inline double between(gsl_rng *random, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform(random);
}

#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        double actual_ = (actual), expected_ = (expected);                                         \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                                           \
            fail_msg("%.17g is not within %g of %.17g", actual_, (tolerance), expected_);          \
    } while (0)

#endif
