#include "compute/span.h"

#include "compute/vector.h"

void KERNEL(widen_span)(const double *x, const double *y, size_t count, box *span)
{
    vec west = vec_all(span->west), east = vec_all(span->east);
    vec south = vec_all(span->south), north = vec_all(span->north);
    for (size_t i = 0; i < count; i += LANES) {
        vec across = vec_load(x + i), along = vec_load(y + i);
        west = vec_min(across, west);
        east = vec_max(across, east);
        south = vec_min(along, south);
        north = vec_max(along, north);
    }
    *span = (box){vec_least(west), vec_greatest(east), vec_least(south), vec_greatest(north)};
}
