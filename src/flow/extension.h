/* --boundary extend: outside its domain, a flow blends into a linear field fitted to it, after
 * Tang, Chan and Haller, Chaos 20, 017502 (2010). docs/method.md gives the exact form. */
#ifndef LTVE_FLOW_EXTENSION_H
#define LTVE_FLOW_EXTENSION_H

#include "compute/parallel.h"
#include "flow/flow.h"

/* The only times at which the flow will be asked: start + duration * i / intervals. */
typedef struct {
    double start, duration;
    size_t intervals;
} stage_times;

static inline double stage_time(stage_times times, size_t index)
{
    return times.start + times.duration * ((double)index / (double)times.intervals);
}

/* Replaces *field by its extension, which then owns it. On failure *field is untouched. */
ltve_status flow_extend(flow **field, stage_times times, const execution *how, ltve_error *error);

#endif
