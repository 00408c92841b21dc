/* A study whose seeds are stations. */
#ifndef LTVE_PIPELINE_STATION_STUDY_H
#define LTVE_PIPELINE_STATION_STUDY_H

#include "pipeline/study.h"

/* Reads --seeds, if it is given, once the study's domain and mesh are settled. */
ltve_status station_study_settle(study *work, bool periodic, ltve_error *error);

/* The seeds that the output has values for. */
seed_mesh study_output_mesh(const study *work);

static inline const station_set *study_stations(const study *work)
{
    return work->stations.table.count ? &work->stations : NULL;
}

#endif
