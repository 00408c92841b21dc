/* Which fields to compute, and how. */
#ifndef LTVE_DIAGNOSE_FIELD_PLAN_H
#define LTVE_DIAGNOSE_FIELD_PLAN_H

#include "diagnose/diagnostic.h"
#include "settings/settings.h"

typedef struct {
    const diagnostic *fields[MOST_FIELDS];
    size_t count;
    unsigned path_values; /* the set that they need */
    bool triplets_only;   /* fsle_aviso is the only field */
    size_t order;
    bool by_spacing;
    double fsle_ratio;
    quantity fsle_distance;
} field_plan;

/* Whether the plan has one of the fields that a setting is for; true if it is for any. */
bool field_plan_uses(const field_plan *plan, const setting *row);

ltve_status field_plan_from(const settings *options, field_plan *plan, ltve_error *error);

/* Drops the variables that belong to another kind of space. */
void field_plan_place(field_plan *plan, space_kind space);

/* Appends the plan's fields as --fields names them: all, or those that need some `path_values`. */
void field_plan_list(const field_plan *plan, unsigned path_values, text_buffer *list);

/* Fills in all of `format` but its samples and pitch, and checks what depends on the mesh. */
ltve_status field_plan_format(const field_plan *plan, const track_source *source,
                              row_format *format, ltve_error *error);

#endif
