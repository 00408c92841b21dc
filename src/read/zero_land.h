/* Whether patches of exact zeros are land, or the still water of an idealised flow. */
#ifndef LTVE_READ_ZERO_LAND_H
#define LTVE_READ_ZERO_LAND_H

#include "read/survey.h"

enum { NODE_MISSING, NODE_ZERO, NODE_MOVING };

/* For values from vectors_probe. */
uint8_t motion_of(double u, double v);

/* What each node of the probe is, in the first frame in which anything moves. */
ltve_status probe_motion(survey *found, uint8_t *motion, ltve_error *error);

/* Settles `zero_nodes`, once for all frames. The caller holds the netCDF lock. */
ltve_status zero_land_judge(survey *found, ltve_error *error);

#endif
