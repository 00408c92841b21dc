/* Computing the parts of a series that are not there yet. */
#ifndef LTVE_PIPELINE_SERIES_PART_WORK_H
#define LTVE_PIPELINE_SERIES_PART_WORK_H

#include "pipeline/series/parts.h"
#include "pipeline/stages.h"
#include "store/fields_file.h"

size_t parts_finished_windows(const series_plan *series, const part_list *finished);

/* Computes this rank's share. Every rank must have the same list. */
ltve_status parts_compute_missing(const series_plan *series, const part_list *finished,
                                  const fields_layout *layout, const process_team *team,
                                  const stage_context *context, ltve_error *error);

#endif
