/* The interpolate stage on a model's grid, which is copied and never resampled. */
#ifndef LTVE_PIPELINE_NATIVE_VELOCITY_H
#define LTVE_PIPELINE_NATIVE_VELOCITY_H

#include "grid/window.h"
#include "pipeline/stages.h"
#include "store/metadata.h"

/* Writes the chart's part of the grid, but for frames that are wholly missing. */
ltve_status native_velocity_write(const chart *map, time_window window, frame_range frames,
                                  const metadata *attributes, const stage_context *context,
                                  stage_summary *summary, ltve_error *error);

#endif
