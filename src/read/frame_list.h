/* The frames of one velocity component, gathered from all files. */
#ifndef LTVE_READ_FRAME_LIST_H
#define LTVE_READ_FRAME_LIST_H

#include "read/layer.h"

typedef struct {
    double time;
    const layer *source;
    size_t record;
    double file_start;  /* the first time of its file */
    double until;       /* the next time in its file; its own, before a gap or at the end */
    bool evenly_spaced; /* as its file's frames are, if it has three or more */
    size_t first_repeat, repeat_count; /* other files' copies of it, which must agree with it */
} stored_frame;

/* Zero-initialise it. */
typedef struct {
    stored_frame *items, *repeats;
    size_t count, capacity;
} frame_list;

ltve_status frame_list_add(frame_list *frames, const layer *source, const double *times,
                           size_t count, ltve_error *error);

/* By time, then by file. */
void frame_list_sort(frame_list *frames);

/* Fails unless two settled lists have the same times. */
ltve_status frame_lists_match(const frame_list *u, const frame_list *v, const input_files *files,
                              calendar_kind calendar, ltve_error *error);

void frame_list_release(frame_list *frames);

#endif
