/* The facts about a study that the summary's advice depends on. */
#ifndef LTVE_PIPELINE_OUTLINE_H
#define LTVE_PIPELINE_OUTLINE_H

#include "pipeline/study.h"
#include "store/metadata.h"

typedef struct {
    space_kind space;
    double spacing, cell; /* of seeds, and of the data or else 0; in the coordinates' unit */
    size_t samples;
    bool domain_can_grow, gaps_filled, has_quality_flags;
} study_outline;

study_outline outline_of_study(const study *work);

/* trajectories.nc keeps what `ltve fields` cannot see for itself. */
void describe_outline(study_outline outline, metadata *attributes);
study_outline outline_of_store(const track_source *tracks, const metadata *stored);

/* Whether a wider --domain would take in more of the data, or of the files that it came from. */
bool domain_is_cut(const currents *data, const grid_domain *nodes);

#endif
