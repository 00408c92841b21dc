/* Where ridges cross the edges of the mesh's cells, and which crossings follow each other. This
 * is marching squares on the slope across the ridge, after Furst and Pizer. */
#ifndef LTVE_LINES_CROSSINGS_H
#define LTVE_LINES_CROSSINGS_H

#include "lines/section.h"

#define NO_CROSSING SIZE_MAX

typedef struct {
    double column, row; /* fractional */
    double value;       /* of the field before smoothing */
    float east, north;  /* a unit vector across the ridge */
    size_t links[2];    /* the first is filled first; NO_CROSSING at the end of a line */
    bool traced;
} crossing;

typedef struct {
    crossing *items;
    size_t count, capacity;
} crossing_list;

/* Keeps the crossings where `smoothed` reaches `threshold`. `list` starts zeroed; free its items
 * even after a failure. */
ltve_status crossings_find(const mesh_field *field, const double *smoothed,
                           const cross_section *sections, double threshold, crossing_list *list,
                           ltve_error *error);

#endif
