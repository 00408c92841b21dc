/* What each of a field's dimensions stands for. */
#ifndef LTVE_READ_LAYOUT_H
#define LTVE_READ_LAYOUT_H

#include "cf/levels.h"
#include "cf/time_axis.h"
#include "grid/judgements.h"
#include "read/horizontal.h"
#include "settings/settings.h"

typedef struct {
    horizontal_axes axes;
    time_axis time;
    level depth;          /* or the layer of --level, which has no depth */
    int version_position; /* of ERA5's expver, or -1 */
    size_t version_count;
} layout;

/* Fails if a dimension longer than 1 is left over. */
ltve_status layout_read(const catalog *file, const variable *field, const settings *options,
                        layout *used, ltve_error *error);

/* The same in two steps, for a caller that finds the axes, and perhaps a level, in its own way. */
ltve_status layout_begin(const catalog *file, const variable *field, horizontal_axes axes,
                         const settings *options, layout *used, ltve_error *error);
ltve_status layout_finish(const catalog *file, const variable *field, const settings *options,
                          layout *used, ltve_error *error);

/* For a velocity: reports what was assumed, and fails if its axes may be only nominal. */
ltve_status layout_judge(const catalog *file, const variable *field, const layout *used,
                         const settings *options, judgements *made, ltve_error *error);

#endif
