/* Each particle swings along its ray: x(t) = (1 + e sin wt) x(0), with e = 0.8 cos 7a at the polar
 * angle a. That angle never changes, so it can be taken from the present position. */
#include <float.h>

#include "flow/analytic/formula_kernel.h"

#define FREQUENCY (8 * PI)
#define LARGEST_SWING 0.8

INLINE vec_pair rates(vec_pair at, wave_phase phase)
{
    vec cosine = at.x / vec_sqrt(vec_max(at.x * at.x + at.y * at.y, vec_all(DBL_MIN)));
    vec squared = cosine * cosine;
    vec cos_7a = cosine * (((64 * squared - 112) * squared + 56) * squared - 7); /* Chebyshev */
    vec swing = LARGEST_SWING * cos_7a;
    vec growth = FREQUENCY * phase.cosine * swing / (1 + swing * phase.sine);
    return (vec_pair){growth * at.x, growth * at.y};
}

DEFINE_FORMULA(standing_wave_rates, rates, FREQUENCY)
