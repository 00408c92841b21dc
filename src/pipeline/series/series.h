/* Runs that are computed in parts: a series of windows, a resumable run, or one shared by ranks. */
#ifndef LTVE_PIPELINE_SERIES_SERIES_H
#define LTVE_PIPELINE_SERIES_SERIES_H

#include "pipeline/stages.h"
#include "store/fields_file.h"

ltve_status series_run(study *work, const fields_layout *layout, const stage_context *context,
                       stage_summary *summary, ltve_error *error);

#endif
