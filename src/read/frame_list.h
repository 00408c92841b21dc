/* The frames of one velocity component, gathered from all files. */
#ifndef LTVE_READ_FRAME_LIST_H
#define LTVE_READ_FRAME_LIST_H

#include "read/layer.h"

typedef struct {
    double time;
    const layer *source;
    size_t record;
} stored_frame;

/* Zero-initialise it, and release `items` with free(). */
typedef struct {
    stored_frame *items;
    size_t count, capacity;
} frame_list;

ltve_status frame_list_add(frame_list *frames, const layer *source, const double *times,
                           size_t count, ltve_error *error);

/* Sorts by time and drops repeats, which must have equal values all over `grid`. Under
 * CALENDAR_NONE the files have no times, so that every frame but one is a repeat. */
ltve_status frame_list_settle(frame_list *frames, input_files *files, node_range grid,
                              calendar_kind calendar, ltve_error *error);

/* Fails unless two settled lists have the same times. */
ltve_status frame_lists_match(const frame_list *u, const frame_list *v, const input_files *files,
                              calendar_kind calendar, ltve_error *error);

#endif
