/* Release 1's series hold no checksum of their values, so a few rows are computed again. That finds
 * an edit to a whole field, such as new units or smoothing, but not one to a few seeds. */
#ifndef LTVE_PIPELINE_SERIES_SPOT_CHECK_H
#define LTVE_PIPELINE_SERIES_SPOT_CHECK_H

#include "pipeline/series/parts.h"

/* `output` lists the earlier output. The study must have that release's numerics. */
ltve_status spot_check(const series_plan *series, part_list *output, ltve_error *error);

#endif
