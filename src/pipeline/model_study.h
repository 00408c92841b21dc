/* What a study settles differently on a model's own grid. */
#ifndef LTVE_PIPELINE_MODEL_STUDY_H
#define LTVE_PIPELINE_MODEL_STUDY_H

#include "pipeline/study.h"

/* Replaces the study's currents by those on the plane of their chart, and settles its nodes, domain
 * and region, and the default spacing. */
ltve_status model_study_settle(study *work, double *spacing, ltve_error *error);

/* The plane's nodes that particles from the region are likely to reach. */
node_range model_study_home(const study *work);

#endif
