/* Vector sines and cosines of pi * x, within 4e-16. Angles in half turns reduce exactly. The
 * polynomials are Chebyshev fits in x^2 for |x| <= 1/2. */
#ifndef LTVE_COMPUTE_TRIGONOMETRY_H
#define LTVE_COMPUTE_TRIGONOMETRY_H

#include "compute/vector.h"

INLINE vec vec_polynomial(vec x, const double *falling_coefficients, size_t count)
{
    vec sum = vec_all(falling_coefficients[0]);
    UNROLLED for (size_t i = 1; i < count; i++) sum =
        vec_fma(sum, x, vec_all(falling_coefficients[i]));
    return sum;
}

/* For |x| <= 1/2. */
INLINE vec vec_sin_pi_small(vec x)
{
    static const double terms[] = {
        7.697826768224191e-07, -2.1903497074626018e-05, 0.0004662998161898394,
        -0.007370430505916944, 0.0821458865731029,      -0.5992645293189447,
        2.5501640398773007,    -5.167712780049969,      3.141592653589793};
    return x * vec_polynomial(x * x, terms, COUNT_OF(terms));
}

/* For |x| <= 1/2. */
INLINE vec vec_cos_pi_small(vec x)
{
    static const double terms[] = {
        4.166399462726949e-06, -0.00010458286368326585, 0.001929562652479866,
        -0.02580689002587539,  0.2353306302721577,      -1.3352627688518803,
        4.058712126416736,     -4.934802200544679,      1};
    return vec_polynomial(x * x, terms, COUNT_OF(terms));
}

/* Takes the nearest whole number off x. If that was odd, `sign` has the sign bit set. */
INLINE vec vec_reduce_half_turns(vec x, vec_bits *sign)
{
    vec shifted = x + ROUNDING_SHIFT;
    *sign = (vec_bits)shifted << 63;
    return x - (shifted - ROUNDING_SHIFT);
}

INLINE vec vec_sin_pi(vec x)
{
    vec_bits sign;
    vec small = vec_reduce_half_turns(x, &sign);
    return (vec)((vec_bits)vec_sin_pi_small(small) ^ sign);
}

INLINE vec vec_cos_pi(vec x)
{
    vec_bits sign;
    vec small = vec_reduce_half_turns(x, &sign);
    return (vec)((vec_bits)vec_cos_pi_small(small) ^ sign);
}

/* Longitude and latitude are in degrees. */
INLINE void vec_earth_centred(vec longitude, vec latitude, double radius, vec point[3])
{
    longitude *= 1.0 / 180;
    latitude *= 1.0 / 180;
    vec from_axis = vec_cos_pi_small(latitude) * radius;
    point[0] = from_axis * vec_cos_pi(longitude);
    point[1] = from_axis * vec_sin_pi(longitude);
    point[2] = vec_sin_pi_small(latitude) * radius;
}

#endif
