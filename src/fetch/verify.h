/* The checks that a file must pass to have its final name. A bad file gives LTVE_BAD_INPUT, with
 * a message that calls it "it". */
#ifndef LTVE_FETCH_VERIFY_H
#define LTVE_FETCH_VERIFY_H

#include "fetch/plan.h"

ltve_status verify_file(const fetch_plan *plan, const planned_file *file, const char *path,
                        ltve_error *error);

/* For one half of a subset across the seam. */
ltve_status verify_piece(const fetch_plan *plan, const planned_file *file, size_t piece,
                         const char *path, ltve_error *error);

/* Only that it is the product's frame of that time. */
ltve_status verify_time(const product *wanted, double time, const char *path, ltve_error *error);

#endif
