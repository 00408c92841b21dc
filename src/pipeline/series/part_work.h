/* Computing the parts of a series that are not there yet. */
#ifndef LTVE_PIPELINE_SERIES_PART_WORK_H
#define LTVE_PIPELINE_SERIES_PART_WORK_H

#include "pipeline/series/parts.h"

size_t parts_finished_windows(const series_plan *series, const part_list *finished);

/* Computes this rank's share. Every rank must have the same list. */
ltve_status parts_compute_missing(const series_plan *series, const part_list *finished,
                                  ltve_error *error);

#endif
