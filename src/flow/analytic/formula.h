/* Flows given by a formula: the paper's examples, or a function of the library's caller. */
#ifndef LTVE_FLOW_ANALYTIC_FORMULA_H
#define LTVE_FLOW_ANALYTIC_FORMULA_H

#include "compute/level.h"
#include "flow/flow.h"

typedef ltve_status formula_kernel(void *context, const point_batch *batch, ltve_error *error);

typedef struct {
    const char *name;
    coordinates system;
    formula_kernel *rates[SIMD_LEVELS];
    void *context;
    bool stops_at_region; /* with no --domain; otherwise there is then no edge */

    /* Defaults; a spacing of 0 means that there are none. */
    box region;
    double spacing, duration, step;
} flow_formula;

ltve_status formula_find(const char *name, const flow_formula **found, ltve_error *error);

/* `formula` must outlive the flow. */
ltve_status formula_flow_open(const flow_formula *formula, box domain, simd_level level,
                              flow **opened, ltve_error *error);

DECLARE_KERNEL(formula_kernel, circular_rates);
DECLARE_KERNEL(formula_kernel, standing_wave_rates);
DECLARE_KERNEL(formula_kernel, double_gyre_rates);
DECLARE_KERNEL(formula_kernel, artificial_ridge_rates);

#endif
