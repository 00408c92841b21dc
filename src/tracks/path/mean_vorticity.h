/* The mean of vorticity over a region's water, from which LAVD measures its deviation. */
#ifndef LTVE_TRACKS_PATH_MEAN_VORTICITY_H
#define LTVE_TRACKS_PATH_MEAN_VORTICITY_H

#include "tracks/path/meter.h"

/* Fills in the meter's `mean_vorticity`. */
ltve_status find_mean_vorticity(const path_meter *meter, box region, const execution *how,
                                ltve_error *error);

#endif
