#include <math.h>

#include "compute/trigonometry.h"
#include "tracks/path/triplets.h"

void KERNEL(mark_parted)(bool sphere, double distance, size_t count, const batch_pairs *a,
                         const batch_pairs *b, double *apart)
{
    const double limit = sphere ? sin(distance * RADIANS_PER_DEGREE / 2) : distance;
    for (size_t i = 0; i < count; i += LANES) {
        vec from_y = vec_load(a->y + i), to_y = vec_load(b->y + i);
        vec x = vec_load(b->x + i) - vec_load(a->x + i), y = to_y - from_y, narrowing = vec_all(1);
        if (sphere) { /* the haversine */
            x = vec_sin_pi(x * (1.0 / 360));
            y = vec_sin_pi_small(y * (1.0 / 360));
            narrowing =
                vec_cos_pi_small(from_y * (1.0 / 180)) * vec_cos_pi_small(to_y * (1.0 / 180));
        }
        vec_store(apart + i,
                  vec_max(narrowing * x * x + y * y - limit * limit, vec_load(apart + i)));
    }
}
