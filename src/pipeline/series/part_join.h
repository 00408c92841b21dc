/* Joining the parts of a series into its output. */
#ifndef LTVE_PIPELINE_SERIES_PART_JOIN_H
#define LTVE_PIPELINE_SERIES_PART_JOIN_H

#include "pipeline/series/parts.h"

/* Writes one file from its parts, and from the earlier file if that is kept. Removes the parts. */
ltve_status parts_join(const series_plan *series, size_t file, seed_tally *tally,
                       ltve_error *error);

#endif
