/* The field's cross-section at each node: its shape in the direction where it bends down most.
 * A height ridge (Eberly) is where that section has a maximum. */
#ifndef LTVE_LINES_SECTION_H
#define LTVE_LINES_SECTION_H

#include "lines/field.h"

/* Derivatives are per cell_size, so that single precision holds them in any unit. */
typedef struct {
    float east, north; /* a unit vector across the ridge, of either sign */
    float slope, bend; /* first and second derivatives along it; NaN beside a missing value */
    float laplacian;   /* negative where the bend across outweighs any upward bend along */
} cross_section;

ltve_status sections_find(const mesh_field *field, cross_section *sections, ltve_error *error);

#endif
