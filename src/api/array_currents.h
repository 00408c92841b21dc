/* The caller's arrays as gridded currents. */
#ifndef LTVE_API_ARRAY_CURRENTS_H
#define LTVE_API_ARRAY_CURRENTS_H

#include "grid/currents.h"

ltve_status array_currents_open(const ltve_arrays *arrays, coordinates system, currents **opened,
                                ltve_error *error);

#endif
