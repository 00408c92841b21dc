/* What positions and times mean, and rectangles of positions. */
#ifndef LTVE_BASE_COORDINATES_H
#define LTVE_BASE_COORDINATES_H

#include <math.h>
#include <stdbool.h>

#include "base/calendar.h"

#define EARTH_RADIUS 6371000.0 /* m */
#define PI 3.14159265358979323846
#define RADIANS_PER_DEGREE (PI / 180)
#define METRES_PER_DEGREE (EARTH_RADIUS * RADIANS_PER_DEGREE)
#define LATITUDE_LIMIT 89.0 /* degrees; u / cos(latitude) has no bound at the poles */

typedef enum {
    SPACE_SPHERE, /* x is longitude and y latitude, in degrees */
    SPACE_METRES,
    SPACE_KILOMETRES,
    SPACE_UNITLESS
} space_kind;

typedef struct {
    space_kind space;
    calendar_kind calendar;
} coordinates;

typedef struct {
    double west, east, south, north;
} box;

/* Metres in one unit of y; 1 for a unitless plane. */
static inline double metres_per_unit(space_kind space)
{
    return space == SPACE_SPHERE ? METRES_PER_DEGREE : space == SPACE_KILOMETRES ? 1000 : 1;
}

typedef struct {
    double along[3];
} euclidean_point;

/* Earth-centred and of unit length, or on the plane z = 0. */
static inline euclidean_point euclidean_of(space_kind space, double x, double y)
{
    if (space != SPACE_SPHERE)
        return (euclidean_point){{x, y, 0}};
    double lon = x * RADIANS_PER_DEGREE, lat = y * RADIANS_PER_DEGREE;
    return (euclidean_point){{cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)}};
}

#endif
