/* Joining the parts of a series into its output. */
#ifndef LTVE_PIPELINE_SERIES_PART_JOIN_H
#define LTVE_PIPELINE_SERIES_PART_JOIN_H

#include "pipeline/series/parts.h"
#include "pipeline/stages.h"
#include "store/fields_file.h"

ltve_status parts_join(const series_plan *series, const part_list *list,
                       const fields_layout *layout, const stage_context *context, seed_tally *tally,
                       ltve_error *error);

#endif
