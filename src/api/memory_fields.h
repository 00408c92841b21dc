/* The public fields handle: a sink that keeps every value. */
#ifndef LTVE_API_MEMORY_FIELDS_H
#define LTVE_API_MEMORY_FIELDS_H

#include "diagnose/fields.h"

/* Free `fields` whatever the result. */
ltve_status memory_fields_create(const seed_mesh *mesh, const field_plan *plan,
                                 ltve_fields **fields, ltve_error *error);
field_sink memory_fields_sink(ltve_fields *fields);

#endif
