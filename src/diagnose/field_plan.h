/* Which fields to compute, and how. */
#ifndef LTVE_DIAGNOSE_FIELD_PLAN_H
#define LTVE_DIAGNOSE_FIELD_PLAN_H

#include "diagnose/diagnostic.h"

/* As the user gives them; zero-initialised, they are the defaults. */
typedef struct {
    const char *fields, *normalize;
    size_t order;
    optional_number fsle_ratio;
    quantity fsle_distance;
} field_options;

typedef struct {
    const diagnostic *fields[MOST_FIELDS];
    size_t count;
    size_t order;
    bool by_spacing;
    bool has_fsle;
    double fsle_ratio;
    quantity fsle_distance;
} field_plan;

ltve_status field_plan_from(const field_options *options, field_plan *plan, ltve_error *error);

/* Fills in all of `format` but its samples and pitch, and checks what depends on the mesh. */
ltve_status field_plan_format(const field_plan *plan, const track_source *source,
                              row_format *format, ltve_error *error);

#endif
