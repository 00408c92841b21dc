/* What a study measures along its paths, for the fields that need more than samples. */
#ifndef LTVE_PIPELINE_PATH_PLAN_H
#define LTVE_PIPELINE_PATH_PLAN_H

#include "diagnose/field_plan.h"
#include "pipeline/study.h"
#include "store/metadata.h"

/* From --fields and the FSLE settings, once the study's region and step are settled. */
ltve_status plan_paths(study *work, ltve_error *error);

void describe_paths(const integration *plan, metadata *attributes);

/* Fails, saying what to ask `integrate` for, unless stored trajectories serve the plan. */
ltve_status require_paths(const field_plan *plan, const settings *options,
                          const track_source *source, const metadata *stored, const char *path,
                          ltve_error *error);

#endif
