/* A scalar field on a seed mesh. */
#ifndef LTVE_DIAGNOSE_MESH_FIELD_H
#define LTVE_DIAGNOSE_MESH_FIELD_H

#include "tracks/source.h"

typedef struct {
    seed_mesh mesh;
    space_kind space;
    double *values; /* [rows][columns] from the south-west; NaN where there is none */
} mesh_field;

static inline size_t field_nodes(const mesh_field *field)
{
    return field->mesh.rows * field->mesh.columns;
}

#endif
