/* What a user can ask of the stages. Zero-initialised, each struct holds the defaults. */
#ifndef LTVE_PIPELINE_OPTIONS_H
#define LTVE_PIPELINE_OPTIONS_H

#include "base/parse.h"
#include "diagnose/field_plan.h"

typedef struct {
    optional_box domain;
    moment start;
    quantity duration;
    bool allow_gaps, steady;
} window_options;

typedef struct {
    optional_number resolution;
    quantity interval;
} refine_options;

typedef struct {
    optional_box region;
    optional_number spacing;
    size_t samples;
    quantity step;
    const char *boundary;
} seed_options;

typedef struct {
    quantity every;
    size_t count;
    moment until;
    bool resume;
} series_options;

typedef struct {
    window_options window;
    refine_options refine;
    seed_options seeds;
    field_options fields;
    series_options series;
    size_t deflate; /* zlib's level for fields; 0 for none */
} stage_options;

#endif
