/* One pass over another tool's tracks that checks them, finds their common times, and copies them
 * to where any one can be read quickly: seeds come in any order, and files are compressed. */
#ifndef LTVE_FOREIGN_SURVEY_H
#define LTVE_FOREIGN_SURVEY_H

#include <stdint.h>

#include "foreign/layout.h"

typedef struct {
    size_t samples;          /* of the longest track; at least 2 */
    double *times;           /* [samples], from the seeds on, rising or falling */
    double *seed_x, *seed_y; /* [tracks]; NaN for a track that is empty or seeded on land */
    uint8_t *status;         /* [tracks]; STATUS_LEFT_DOMAIN if it ends early */
} foreign_survey;

/* Writes [track][slot][x, y] doubles to the file `copy`: from the seed on, with continuous
 * longitudes, and held after the end. If `reversed`, the seed is each track's last position.
 * Release the survey even after a failure. */
ltve_status foreign_survey_take(const foreign_layout *layout, bool reversed, int copy,
                                const observer *watcher, foreign_survey *survey, ltve_error *error);

void foreign_survey_release(foreign_survey *survey);

#endif
