/* Deciding which variables of a file are the velocity. */
#ifndef LTVE_CF_COMPONENTS_H
#define LTVE_CF_COMPONENTS_H

#include "cf/catalog.h"

/* What a variable was recognised as: its rows in the tables of known names, or -1. */
typedef struct {
    int by_standard_name, by_name;
    bool is_wind;
} identity;

typedef struct {
    const variable *field; /* NULL if the file does not have this component */
    identity known_as;
} component;

/* By a variable's words alone; `is_wind` is left false. */
identity velocity_identify(wording words, int direction);

/* Lower is a better choice for the component, and INT_MAX is none. */
int velocity_rank(wording words, int direction);

/* The file's wind, or else its Stokes drift or tidal current; NULL if it has none. */
const variable *component_to_add(const catalog *file, int direction, bool wind);

/* `wanted` is the name that the user gave, or NULL. Fails only if the choice is ambiguous. */
ltve_status component_choose(const catalog *file, int direction, const char *wanted,
                             component *chosen, ltve_error *error);

/* For a grid of longitude and latitude, where x is east unless the file was regridded from another
 * grid: regridding moves vectors but does not turn them. */
ltve_status require_compass_direction(const catalog *file, const component *chosen,
                                      ltve_error *error);

/* Whether two variables are the same kind of velocity, in the same direction or not. */
bool identities_agree(identity a, identity b);

/* The known name that goes with `name`, which points in `direction`; NULL if there is none. */
const char *partner_name(const char *name, int direction);

/* Lists the variables that could be given as --u or --v. */
void list_fields(const catalog *file, text_buffer *list);

#endif
