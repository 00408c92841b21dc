/* The part of a data grid in which velocity is read and particles may travel. */
#ifndef LTVE_GRID_DOMAIN_H
#define LTVE_GRID_DOMAIN_H

#include "base/parse.h"
#include "grid/currents.h"

typedef struct {
    node_range range;
    grid_axis x, y; /* the nodes of that range, with longitudes as the user typed them */
    bool periodic;
    box extent; /* 360 degrees wide if periodic */
} grid_domain;

/* `wanted` is widened to the nearest nodes and cut to the data. Release `domain` whatever the
 * result. */
ltve_status domain_select(const currents *data, optional_box wanted, grid_domain *domain,
                          ltve_error *error);
void domain_release(grid_domain *domain);

/* Turns the domain's longitudes into the region's convention; fails if the region is outside. */
ltve_status domain_place_region(grid_domain *domain, space_kind space, box region,
                                ltve_error *error);

/* "W,E,S,N" */
label label_box(box area);

#endif
