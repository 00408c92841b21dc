/* What the attributes in another tool's trajectory file mean. The caller holds the netCDF lock,
 * and adds the file and the variable to messages. */
#ifndef LTVE_FOREIGN_MEANING_H
#define LTVE_FOREIGN_MEANING_H

#include <stdbool.h>

#include "base/coordinates.h"
#include "base/observer.h"
#include "cf/time_units.h"

/* `geographic` says that the variables go by the names of longitude and latitude. */
ltve_status foreign_space(int ncid, int x, int y, bool geographic, space_kind *space,
                          ltve_error *error);

/* Times with no unit get CALENDAR_NONE; those with no epoch are counted from 1970. */
ltve_status foreign_clock(int ncid, int varid, const observer *watcher, time_units *clock,
                          ltve_error *error);

/* The entry of `flag_values` that `flag_meanings` calls `meaning`, or NaN. */
double foreign_flag_value(int ncid, int varid, const char *meaning);

#endif
