/* Making one file of the two subsets on either side of a grid's longitude seam. */
#ifndef LTVE_FETCH_JOIN_H
#define LTVE_FETCH_JOIN_H

#include "base/error.h"

/* Writes `path` with the west file's longitudes lowered by 360, so that the axis rises. Both
 * files must have the one-dimensional variable `longitude_name`. */
ltve_status join_at_seam(const char *west_path, const char *east_path, const char *longitude_name,
                         const char *path, ltve_error *error);

#endif
