/* The flow of gridded currents under the rules for gaps and coasts. */
#ifndef LTVE_FLOW_COAST_COASTAL_H
#define LTVE_FLOW_COAST_COASTAL_H

#include "flow/coast/mended.h"
#include "flow/spline/gridded.h"

/* What lasts from one window to the next. Set the first two, and leave the rest zero. */
typedef struct {
    mending rules;
    bool is_added;           /* to other currents, so that its own coast turns no particle */
    mended_currents *mended; /* NULL unless the rules change the data */
    frame_cache cache;       /* of those */
} coastal;

/* `data` itself, or what the rules make of it in the domain and these frames. */
ltve_status coastal_currents(coastal *coast, currents *data, const grid_domain *domain,
                             frame_range frames, const execution *how, currents **used,
                             ltve_error *error);

/* As gridded_flow_open. `plain` holds the data as it is, and gets the frames' checksums in any
 * case.
 */
ltve_status coastal_flow_open(coastal *coast, frame_cache *plain, time_window window,
                              const execution *how, gridded_flow **opened, ltve_error *error);
void coastal_release(coastal *coast);

#endif
