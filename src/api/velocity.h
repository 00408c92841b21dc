/* The inside of the public velocity handle. */
#ifndef LTVE_API_VELOCITY_H
#define LTVE_API_VELOCITY_H

#include "pipeline/study.h"

struct ltve_velocity {
    velocity_input input;
    coordinates system;
    flow_formula formula; /* these three are for the caller's function */
    ltve_velocity_function *function;
    void *context;
};

#endif
