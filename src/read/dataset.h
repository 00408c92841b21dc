/* Currents from NetCDF files. */
#ifndef LTVE_READ_DATASET_H
#define LTVE_READ_DATASET_H

#include "base/observer.h"
#include "grid/currents.h"
#include "settings/settings.h"

/* `inputs` are files or folders, in any order. Little but headers and axes is read here, and only
 * a few files are ever open at once. Release the result with its `close`, which tells `watcher`
 * what was judged while frames were read. */
ltve_status dataset_open(const char *const *inputs, size_t input_count, const settings *options,
                         const observer *watcher, currents **opened, ltve_error *error);

#endif
