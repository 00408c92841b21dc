/* Whether one longitude for each column and one latitude for each row are the nodes' positions. */
#ifndef LTVE_READ_TRUE_AXES_H
#define LTVE_READ_TRUE_AXES_H

#include "grid/judgements.h"
#include "read/horizontal.h"

/* Finds two-dimensional longitudes and latitudes that only repeat such axes. If there are none,
 * `axes` is left as it is. */
ltve_status axes_find_in_arrays(const catalog *file, const variable *field, horizontal_axes *axes,
                                ltve_error *error);

/* A field may name arrays of positions that its file lacks. That is a failure where its axes may
 * be only nominal, and otherwise a judgement. So are a model's own staggered components, even in
 * arrays that are regular. */
ltve_status require_true_axes(const catalog *file, const variable *field,
                              const horizontal_axes *axes, judgements *made, ltve_error *error);

#endif
