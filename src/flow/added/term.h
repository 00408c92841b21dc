/* One added velocity, as seen from the currents' coordinates. */
#ifndef LTVE_FLOW_ADDED_TERM_H
#define LTVE_FLOW_ADDED_TERM_H

#include "flow/added/sum.h"

/* From the currents' world to the term's coordinates. NaN off a model's grid. */
void term_place(const velocity_sum *sum, const added_term *term, size_t count, const double *x,
                const double *y, batch_pairs *placed);

/* Adds the term's share at points of the world to `total`: as rates of the world's coordinates, or
 * in m/s if the currents are on a chart. */
typedef ltve_status term_kernel(const velocity_sum *sum, const added_term *term, void **scratch,
                                const point_batch *total, ltve_error *error);
DECLARE_KERNEL(term_kernel, term_add);

/* Fails if a step that is `watched` ends where the term does not reach, and flags those that
 * rest on made-up values. `world` is the steps in the currents' world. */
ltve_status term_watch(const velocity_sum *sum, const added_term *term, void **scratch,
                       const step_batch *world, const bool *watched, ltve_error *error);

#endif
