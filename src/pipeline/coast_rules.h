/* The rules for gaps and coasts that a stage works by. */
#ifndef LTVE_PIPELINE_COAST_RULES_H
#define LTVE_PIPELINE_COAST_RULES_H

#include "grid/currents.h"
#include "settings/settings.h"

/* The options' rules, together with those that a velocity.nc was made by. */
mending coast_rules(const currents *data, const settings *options);

/* Refuses options that the values in a velocity.nc can no longer follow. */
ltve_status coast_rules_check(const currents *data, const settings *options, ltve_error *error);

#endif
