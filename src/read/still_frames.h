/* Frames that hold only zeros: water at rest, or a frame that was lost. The caller holds the netCDF
 * lock. */
#ifndef LTVE_READ_STILL_FRAMES_H
#define LTVE_READ_STILL_FRAMES_H

#include "read/survey.h"

#define NO_FRAME SIZE_MAX

/* What stands for 0 in a variable: what packs as near to it as can be, and a stored 0 too. */
typedef struct {
    double largest, stored;
} zero_rule;

static inline zero_rule zero_rule_of(const survey *found, size_t frame, int direction)
{
    const packing *rules = &found->components[direction].frames.items[frame].source->rules;
    return (zero_rule){packing_error(rules), rules->offset};
}

static inline bool counts_as_zero(zero_rule rule, double value)
{
    return (fabs(value) <= rule.largest) | (value == rule.stored);
}

/* Fills [2][nodes] with u and v, NaN in both where either is missing, and exactly 0 for all that
 * counts as zero. */
ltve_status vectors_probe(survey *found, size_t frame, const probe *sample, double *values,
                          ltve_error *error);

/* The nearest frame in which anything moves, after `frame` or before it; or NO_FRAME. */
ltve_status frame_find_moving(survey *found, size_t frame, bool after, size_t *moving,
                              ltve_error *error);

ltve_status frame_judge(survey *found, size_t frame, frame_kind *kind, ltve_error *error);

#endif
