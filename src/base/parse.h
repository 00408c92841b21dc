/* Values as users type them. Failures are LTVE_USAGE and quote the text, not the option. */
#ifndef LTVE_BASE_PARSE_H
#define LTVE_BASE_PARSE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/coordinates.h"
#include "base/error.h"

/* Each of these is "not given" when zero-initialised. */
typedef struct {
    bool given;
    double value;
} optional_number;

typedef struct {
    bool given;
    box value;
} optional_box;

/* A duration in seconds or a distance in metres; a plain number if it has no unit. */
typedef struct {
    bool given, has_unit;
    double value;
    double degrees; /* of a great circle, if a distance was typed in them; otherwise 0 */
} quantity;

/* A date, a plain number, or both (20140101): the data's calendar decides. Or the word `latest`,
 * which settings/latest.h resolves. */
typedef struct {
    bool given, is_date, is_number;
    civil_date date;
    double number;
    bool is_latest;
} moment;

ltve_status parse_number(const char *text, optional_number *number, ltve_error *error); /* 1/12 */
ltve_status parse_whole(const char *text, size_t least, size_t *count, ltve_error *error);
ltve_status parse_count(const char *text, size_t *count, ltve_error *error);    /* 1 or more */
ltve_status parse_box(const char *text, optional_box *area, ltve_error *error); /* W,E,S,N */
ltve_status parse_duration(const char *text, quantity *duration, ltve_error *error);
ltve_status parse_distance(const char *text, quantity *distance, ltve_error *error);
ltve_status parse_moment(const char *text, moment *when, ltve_error *error);

/* A whole string as year-month-day, then an optional time and zone. It also reads the epoch of a
 * CF time unit, such as "1-1-1 00:00:0.0" or "1990-1-1 6:00 -05:30". */
bool parse_date(const char *text, civil_date *date);

/* Give typed values their meaning under a calendar. `option` is named in the message. */
ltve_status moment_resolve(moment when, calendar_kind calendar, const char *option, double *time,
                           ltve_error *error);
ltve_status duration_resolve(quantity duration, calendar_kind calendar, const char *option,
                             double *length, ltve_error *error);

/* In the unit of the coordinates, as a plain number is taken to be: on the sphere, degrees of
 * latitude. It fails if the space has no such unit as was typed. */
ltve_status distance_resolve(quantity distance, space_kind space, const char *option,
                             double *length, ltve_error *error);

/* Checks a typed box. On the sphere an east below west crosses the date line, so 360 is added. */
ltve_status box_resolve(box typed, space_kind space, const char *option, box *area,
                        ltve_error *error);

#endif
