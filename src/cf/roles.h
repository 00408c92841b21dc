/* What a coordinate stands for, judged by its words alone, wherever they come from. */
#ifndef LTVE_CF_ROLES_H
#define LTVE_CF_ROLES_H

#include <stdbool.h>

#include "base/coordinates.h"
#include "base/error.h"

enum { EASTWARD, NORTHWARD, COMPONENT_COUNT };

/* A variable's name and attributes, in any letter case. Each may be NULL or "". */
typedef struct {
    const char *name, *standard_name, *units, *axis, *positive;
} wording;

static inline const char *or_blank(const char *text)
{
    return text ? text : "";
}

/* In each pair, the first plus a direction is the one for that direction. */
typedef enum {
    ROLE_LONGITUDE,
    ROLE_LATITUDE,
    ROLE_X,
    ROLE_Y,
    ROLE_ROTATED, /* either axis of a rotated pole */
    ROLE_TIME,
    ROLE_LEAD_TIME, /* of a forecast, after the time at which it was issued */
    ROLE_VERTICAL
} role;

enum {
    BY_STANDARD_NAME = 1 << 0,
    BY_USUAL_NAME = 1 << 1, /* such as lon */
    BY_OTHER_NAME = 1 << 2, /* such as nav_lon or lon_rho */
    BY_UNITS = 1 << 3,      /* such as degrees_east, or days since a date */
    BY_AXIS = 1 << 4,       /* the attribute `axis`, or `positive` */
    BY_ANY_NAME = BY_STANDARD_NAME | BY_USUAL_NAME | BY_OTHER_NAME
};

/* The signs that a variable has that role, as bits; 0 if there are none. */
unsigned role_evidence(wording words, role wanted);

/* Whether it is a longitude or latitude in degrees, by its units or failing that by its names. */
bool is_geographic(wording words, int direction);

/* The space of two coordinates in degrees, m, km or no unit. `geographic` says that they go by the
 * names of longitude and latitude. The message names neither. */
ltve_status space_of_units(const char *x_units, const char *y_units, bool geographic,
                           space_kind *space, ltve_error *error);

#endif
