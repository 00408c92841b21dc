/* A ring from radius 0.9 to 1.1 turns clockwise through still water. */
#include "flow/analytic/formula_kernel.h"

#define HALF_WIDTH 0.1

INLINE vec_pair rates(vec_pair at, wave_phase phase)
{
    (void)phase;
    const vec inner = vec_all((1 - HALF_WIDTH) * (1 - HALF_WIDTH)), still = vec_all(0);
    const vec outer = vec_all((1 + HALF_WIDTH) * (1 + HALF_WIDTH));
    vec squared = at.x * at.x + at.y * at.y;
    vec turning =
        vec_if_less(squared, inner, still, vec_if_less(outer, squared, still, vec_all(1)));
    return (vec_pair){turning * at.y, -turning * at.x};
}

DEFINE_FORMULA(circular_rates, rates, 0)
