/* Flag 32: a particle came within a cell of a node that lacked a value at that time only. */
#ifndef LTVE_FLOW_COAST_GAPS_H
#define LTVE_FLOW_COAST_GAPS_H

#include "flow/flow.h"
#include "flow/spline/window_blocks.h"

/* The window's marks must be known within a cell of the steps. */
void flag_gaps(const window_blocks *window, const step_batch *step);

#endif
