/* Stations as a source of trajectories: their small meshes, stacked from south to north into one
 * that is `side` columns wide. Only the middle of each has its true neighbours. */
#ifndef LTVE_STATIONS_MESHES_H
#define LTVE_STATIONS_MESHES_H

#include "diagnose/fields.h"
#include "stations/set.h"

/* One column, with a row for each station: the shape of what is written. */
seed_mesh station_column(const station_set *set);

/* Replaces an integrator by one that owns it, and leaves it as it was on failure. */
ltve_status station_tracks_open(const station_set *set, track_source **tracks, ltve_error *error);

/* As fields_compute, but `rows` and the sink's blocks are those of station_column. */
ltve_status station_fields_compute(track_source *tracks, const field_plan *plan, row_range rows,
                                   field_sink sink, const execution *how, ltve_error *error);

#endif
