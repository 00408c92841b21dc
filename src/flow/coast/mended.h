/* Currents with their gaps filled, or carried on over land, before any spline is fitted.
 *
 * Which nodes are land depends on the window, and a filled value on the whole domain. So a window's
 * frames are first read to see what they lack, and every later read takes in the whole domain. */
#ifndef LTVE_FLOW_COAST_MENDED_H
#define LTVE_FLOW_COAST_MENDED_H

#include "compute/parallel.h"
#include "grid/domain.h"
#include "grid/frame_times.h"

typedef struct {
    currents base;             /* it reads only the domain, in the frames of the window */
    currents *data;            /* borrowed */
    const grid_domain *domain; /* borrowed */
    mending rules;
    frame_range frames;
    uint8_t **lacks; /* for each frame of the window: [rows][columns] of node_lack */
    uint8_t *masked, *land;
} mended_currents;

/* Whether `rules` would change any value. */
bool mending_needed(const currents *data, mending rules);

/* The caller closes `base`. */
ltve_status mended_currents_open(currents *data, const grid_domain *domain, mending rules,
                                 mended_currents **opened, ltve_error *error);

/* `changed` tells whether frames that were read for the last window would now be mended otherwise.
 */
ltve_status mended_currents_move(mended_currents *mended, frame_range frames, const execution *how,
                                 bool *changed, ltve_error *error);

#endif
