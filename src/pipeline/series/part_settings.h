/* Comparing the settings that a part records with the series' own. */
#ifndef LTVE_PIPELINE_SERIES_PART_SETTINGS_H
#define LTVE_PIPELINE_SERIES_PART_SETTINGS_H

#include "pipeline/series/parts.h"

/* Names the first that differs. */
ltve_status part_require_same_settings(const series_plan *series, const part_file *file,
                                       ltve_error *error);

#endif
