/* Counting what became of the seeds, for the closing summary. */
#ifndef LTVE_TRACKS_TALLY_H
#define LTVE_TRACKS_TALLY_H

#include <stddef.h>
#include <stdint.h>

enum { FSLE_BINS = 96 }; /* four to an octave, with 1 in the middle */

/* It holds nothing but counts, so that it can be summed as an array. */
typedef struct {
    size_t seeds, on_land, off_grid, left_domain, touched_land, met_gap;
    size_t fsle_zero, fsle[FSLE_BINS];
} seed_tally;

void seed_tally_add(seed_tally *tally, const uint8_t *status, size_t count);
void seed_tally_merge(seed_tally *tally, const seed_tally *part);

/* Only FSLE is counted. `values` may hold the fill value. */
void seed_tally_add_field(seed_tally *tally, const char *name, const float *values, size_t count);

/* How many values of FSLE are above zero, and about the one that `share` of those exceed. */
size_t fsle_count(const seed_tally *tally);
double fsle_exceeded_by(const seed_tally *tally, double share);

#endif
