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

static const double sine_terms[] = {
    7.697826768224191e-07, -2.1903497074626018e-05, 0.0004662998161898394,
    -0.007370430505916944, 0.0821458865731029,      -0.5992645293189447,
    2.5501640398773007,    -5.167712780049969,      3.141592653589793};
static const double cosine_terms[] = {
    4.166399462726949e-06, -0.00010458286368326585, 0.001929562652479866,
    -0.02580689002587539,  0.2353306302721577,      -1.3352627688518803,
    4.058712126416736,     -4.934802200544679,      1};

/* For |x| <= 1/2. */
INLINE vec vec_sin_pi_small(vec x)
{
    return x * vec_polynomial(x * x, sine_terms, COUNT_OF(sine_terms));
}

/* For |x| <= 1/2. */
INLINE vec vec_cos_pi_small(vec x)
{
    return vec_polynomial(x * x, cosine_terms, COUNT_OF(cosine_terms));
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

enum { MOST_ANGLES = 4 };

/* Of several vectors at once, for |x| <= 1/2. */
INLINE void vecs_sin_cos_pi_small(size_t count, const vec *x, vec *sines, vec *cosines)
{
    vec squares[MOST_ANGLES];
    EACH (i, count) {
        squares[i] = x[i] * x[i];
        IN_TURN(squares[i]);
        sines[i] = vec_all(sine_terms[0]);
        cosines[i] = vec_all(cosine_terms[0]);
    }
    EACH (term, COUNT_OF(sine_terms) - 1)
        EACH (i, count) {
            sines[i] = vec_fma(sines[i], squares[i], vec_all(sine_terms[term + 1]));
            cosines[i] = vec_fma(cosines[i], squares[i], vec_all(cosine_terms[term + 1]));
            IN_TURN(sines[i]);
            IN_TURN(cosines[i]);
        }
    EACH (i, count)
        sines[i] *= x[i];
}

/* Turns each points[axis][i] from longitude and latitude, in degrees, into three coordinates. */
INLINE void vecs_earth_centred(size_t count, double radius, vec points[3][MOST_ANGLES])
{
    vec angles[MOST_ANGLES], sines[MOST_ANGLES], cosines[MOST_ANGLES], from_axis[MOST_ANGLES];
    EACH (i, count)
        angles[i] = points[1][i] * (1.0 / 180);
    vecs_sin_cos_pi_small(count, angles, sines, cosines);
    EACH (i, count) {
        vec_bits sign;
        angles[i] = vec_reduce_half_turns(points[0][i] * (1.0 / 180), &sign);
        from_axis[i] = (vec)((vec_bits)(cosines[i] * radius) ^ sign);
        points[2][i] = sines[i] * radius;
    }
    vecs_sin_cos_pi_small(count, angles, sines, cosines);
    EACH (i, count) {
        points[0][i] = from_axis[i] * cosines[i];
        points[1][i] = from_axis[i] * sines[i];
    }
}

INLINE void vec_earth_centred(vec longitude, vec latitude, double radius, vec point[3])
{
    vec points[3][MOST_ANGLES] = {{longitude}, {latitude}};
    vecs_earth_centred(1, radius, points);
    EACH (axis, 3)
        point[axis] = points[axis][0];
}

#endif
