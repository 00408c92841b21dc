#include "read/speeds.h"

#include <math.h>

/* m/s. Tidal races reach 10 and jet streams 120; the rest is room for idealised flows. */
#define FASTEST_CURRENT 50.0
#define FASTEST_WIND 200.0

/* Smaller fill values, such as -999 cm/s or -32767 mm/s, show as a patch in which both components
 * hold one and the same high value. */
#define PATCH_SPEED 9.9
#define PATCH_NODES 3

static bool ends_patch(const double *u, const double *v, size_t node)
{
    if (node + 1 < PATCH_NODES || fabs(u[node]) < PATCH_SPEED)
        return false;
    for (size_t i = node + 1 - PATCH_NODES; i <= node; i++)
        if (u[i] != u[node] || v[i] != u[node])
            return false;
    return true;
}

size_t speeds_screen(double *u, double *v, size_t count, bool may_be_wind)
{
    double limit = may_be_wind ? FASTEST_WIND : FASTEST_CURRENT;
    size_t patch = count;
    bool any_slow = false; /* a flow that is fast and even everywhere is no patch */
    for (size_t i = 0; i < count; i++) {
        double square = u[i] * u[i] + v[i] * v[i];
        if (square < PATCH_SPEED * PATCH_SPEED)
            any_slow = true;
        else if (isnan(square))
            u[i] = v[i] = NAN;
        else if (square > limit * limit)
            return i;
        else if (!may_be_wind && patch == count && ends_patch(u, v, i))
            patch = i;
    }
    return any_slow ? patch : count;
}

size_t speeds_screen_component(const double *values, size_t count, bool may_be_wind)
{
    size_t patch = count;
    bool any_slow = false;
    for (size_t i = 0; i < count; i++) {
        any_slow |= fabs(values[i]) < PATCH_SPEED;
        if (fabs(values[i]) > (may_be_wind ? FASTEST_WIND : FASTEST_CURRENT))
            return i;
        if (!may_be_wind && patch == count && ends_patch(values, values, i))
            patch = i;
    }
    return any_slow ? patch : count;
}
