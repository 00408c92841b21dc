/* Files that cover the same times: repeated frames, --prefer, and times that interleave. */
#ifndef LTVE_READ_OVERLAPS_H
#define LTVE_READ_OVERLAPS_H

#include "read/survey.h"

/* Sorts a component's frames and leaves one at each time. Repeats are set aside to be compared when
 * they are read, and the first few are compared at once. Under CALENDAR_NONE the files have no
 * times, so that every frame but one is a repeat. */
ltve_status overlaps_settle(survey *found, int direction, ltve_error *error);

/* Fails unless a frame's repeats agree with it, within their packing, all over `range`. */
ltve_status repeats_confirm(survey *found, int direction, size_t frame, node_range range,
                            ltve_error *error);

#endif
