/* Made-up currents in the layout of OSCAR: a meandering jet, drifting eddies and an island. */
#ifndef LTVE_STORE_SYNTHETIC_OCEAN_H
#define LTVE_STORE_SYNTHETIC_OCEAN_H

#include "base/error.h"

ltve_status synthetic_ocean_write(const char *path, ltve_error *error);

#endif
