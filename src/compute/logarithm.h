/* A vector logarithm, within two units of the last place. */
#ifndef LTVE_COMPUTE_LOGARITHM_H
#define LTVE_COMPUTE_LOGARITHM_H

#include <float.h>
#include <math.h>

#include "compute/trigonometry.h"

/* NaN unless x is positive and finite. With x = m 2^e and m near 1, ln m = 2 artanh((m-1)/(m+1)).
 */
INLINE vec vec_log(vec x)
{
    static const double terms[] = {2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13,
                                   2.0 / 11, 2.0 / 9,  2.0 / 7,  2.0 / 5,  2.0 / 3};
    const vec zero = vec_all(0), least = vec_all(DBL_MIN), shift = vec_all(ROUNDING_SHIFT);
    const vec_bits bits = (vec_bits)vec_if_less(x, least, x * 0x1p54, x);
    const vec_bits biased = (bits + ((vec_bits)vec_all(1) - (vec_bits)vec_all(M_SQRT1_2))) >> 52;
    const vec m = (vec)(bits - ((biased - 1023) << 52));
    const vec e = (vec)(biased + (vec_bits)shift) - shift -
                  vec_if_less(x, least, vec_all(1023 + 54), vec_all(1023));
    const vec s = (m - 1) / (m + 1), squared = s * s;
    const vec result =
        vec_fma(e, vec_all(M_LN2),
                vec_fma(s * squared, vec_polynomial(squared, terms, COUNT_OF(terms)), s + s));
    return vec_if_less(zero, x, vec_if_less(x, vec_all(INFINITY), result, vec_all(NAN)),
                       vec_all(NAN));
}

#endif
