/* Coordinates as people write them: -33.92, 33,92 S, 33°55.2'S or S 33 55 12. */
#ifndef LTVE_STATIONS_POSITION_H
#define LTVE_STATIONS_POSITION_H

#include <stdbool.h>

#include "base/error.h"

typedef struct {
    double size;
    bool negative;
    char compass;      /* N, S, E, W, or 0 */
    char decimal_mark; /* . or , or 0 */
    bool in_degrees;   /* it has a sign of that, or minutes */
    bool has_minutes;
    bool may_be_thousands; /* as 1,234 may */
} written_position;

/* The message says what is wrong with "it". */
ltve_status position_parse(const char *text, written_position *position, ltve_error *error);

#endif
