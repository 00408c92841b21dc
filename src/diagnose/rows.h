/* The vector work on rows of seeds that every diagnostic shares. */
#ifndef LTVE_DIAGNOSE_ROWS_H
#define LTVE_DIAGNOSE_ROWS_H

#include "diagnose/diagnostic.h"

/* Turns a row of the patch into Euclidean form. `converted->present` is already set, and so is its
 * start after the patch's first part. Its shifts may be NULL. */
typedef void convert_kernel(const track_patch *patch, size_t row, const row_format *format,
                            const seed_row *converted);
DECLARE_KERNEL(convert_kernel, convert_row);

/* Scores the pairs, whose `separations` are filled in here, and raises both seeds' best scores.
 * `lines` holds two lines of the format's pitch. */
typedef void visit_kernel(seed_pairs pairs, pair_kernel *score, double *lines, double *best_of_a,
                          double *best_of_b);
DECLARE_KERNEL(visit_kernel, visit_pairs);

#endif
