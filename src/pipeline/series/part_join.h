/* Joining the parts of a series into its output. */
#ifndef LTVE_PIPELINE_SERIES_PART_JOIN_H
#define LTVE_PIPELINE_SERIES_PART_JOIN_H

#include "pipeline/series/parts.h"

/* Of the parts in the folder, and the earlier output if it is kept. */
ltve_status parts_join(const series_plan *series, seed_tally *tally, ltve_error *error);

#endif
