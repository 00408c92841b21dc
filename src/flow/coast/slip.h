/* --coast slip: a step that would take a particle onto land takes it along the coast. */
#ifndef LTVE_FLOW_COAST_SLIP_H
#define LTVE_FLOW_COAST_SLIP_H

#include "compute/level.h"
#include "flow/flow.h"
#include "grid/domain.h"

typedef struct {
    const grid_domain *domain;
    const uint8_t *marks; /* [rows][columns] of NODE_ bits */
} coastline;

/* Moves the steps' ends. Their starts must be on water. */
void slip_along(coastline coast, simd_level level, const step_batch *step);

#endif
