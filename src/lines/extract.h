/* From a fields file to a GeoJSON file of its ridges. */
#ifndef LTVE_LINES_EXTRACT_H
#define LTVE_LINES_EXTRACT_H

#include "base/observer.h"
#include "settings/settings.h"

/* `history` is recorded in the output. */
ltve_status ridges_extract(const char *input, const char *output, const settings *options,
                           const char *history, const observer *watcher, ltve_error *error);

#endif
