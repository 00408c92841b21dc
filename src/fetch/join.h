/* Making one file of the two subsets on either side of a grid's longitude seam. */
#ifndef LTVE_FETCH_JOIN_H
#define LTVE_FETCH_JOIN_H

#include "fetch/sources/subset.h"

/* Writes `path` with the longitudes shifted, so that the axis rises. Both files must have passed
 * their checks. */
ltve_status join_at_seam(const char *west_path, const char *east_path, const grid_subset *subset,
                         const char *path, ltve_error *error);

#endif
