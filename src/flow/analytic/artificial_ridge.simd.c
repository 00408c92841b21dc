/* A steady flow that carries most particles out of any box, where stopping them draws ridges. */
#include "flow/analytic/formula_kernel.h"

INLINE vec_pair rates(vec_pair at, wave_phase phase)
{
    (void)phase;
    return (vec_pair){at.x - at.y * at.y, at.x * at.x - at.y};
}

DEFINE_FORMULA(artificial_ridge_rates, rates, 0)
