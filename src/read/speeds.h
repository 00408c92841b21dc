/* Catching values that cannot be velocities, which are nearly always undeclared fill values. */
#ifndef LTVE_READ_SPEEDS_H
#define LTVE_READ_SPEEDS_H

#include <stdbool.h>
#include <stddef.h>

/* Makes u and v (m/s) both NaN where either is. Returns a node whose values are not
 * credible, or `count` if there is none. */
size_t speeds_screen(double *u, double *v, size_t count, bool may_be_wind);

/* The same for one component of a staggered grid. */
size_t speeds_screen_component(const double *values, size_t count, bool may_be_wind);

#define NOT_A_SPEED                                                                                \
    "which is not a physical speed; if that is a fill value, declare it as _FillValue or "         \
    "missing_value, or else check the units (--velocity-units)"

#endif
