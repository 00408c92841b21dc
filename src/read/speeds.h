/* Catching values that cannot be velocities, which are nearly always undeclared fill values. */
#ifndef LTVE_READ_SPEEDS_H
#define LTVE_READ_SPEEDS_H

#include <stdbool.h>
#include <stddef.h>

/* Makes u and v (m/s) both NaN where either is. Returns a node whose values are not
 * credible, or `count` if there is none. */
size_t speeds_screen(double *u, double *v, size_t count, bool may_be_wind);

#endif
