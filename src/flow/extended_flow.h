/* The inside of an extended flow, shared by its fit and its kernel. */
#ifndef LTVE_FLOW_EXTENDED_FLOW_H
#define LTVE_FLOW_EXTENDED_FLOW_H

#include "flow/extension.h"

/* rates = mean + gradient * (position - centre), with a gradient that has no divergence. */
typedef struct {
    double mean[2], gradient[2][2];
} linear_field;

typedef struct {
    flow base;
    flow *inner;
    stage_times times;
    bool periodic;
    double centre[2], size[2];
    linear_field *fits; /* one for each stage time */
} extended_flow;

DECLARE_KERNEL(rates_kernel, extended_rates);

#endif
