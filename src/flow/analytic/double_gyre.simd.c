/* Two gyres whose dividing line sways. The stream function is A sin(pi f) sin(pi y), where
 * f = a x^2 + (1 - 2a) x and a = 0.1 sin(pi t / 5). */
#include "compute/trigonometry.h"
#include "flow/analytic/formula_kernel.h"

#define AMPLITUDE 0.1
#define SWAY 0.1

INLINE vec_pair rates(vec_pair at, wave_phase phase)
{
    const double a = SWAY * phase.sine, b = 1 - 2 * a, scale = PI * AMPLITUDE / 2;
    vec f = vec_fma(vec_all(a), at.x, vec_all(b)) * at.x;
    vec scaled_slope = vec_fma(vec_all(2 * a * scale), at.x, vec_all(b * scale));
    /* Products of sines and cosines as sums, which takes two sines in place of four. */
    vec sum = vec_sin_pi(f + at.y), difference = vec_sin_pi(f - at.y);
    return (vec_pair){-scale * (sum + difference), scaled_slope * (sum - difference)};
}

DEFINE_FORMULA(double_gyre_rates, rates, PI / 5)
