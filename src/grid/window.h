/* Which frames of the data a span of time rests on. */
#ifndef LTVE_GRID_WINDOW_H
#define LTVE_GRID_WINDOW_H

#include "grid/currents.h"
#include "grid/frame_times.h"

typedef struct {
    double start, duration; /* the duration is negative going backward */
    bool allow_gaps;        /* bridge gaps and wholly missing frames with the spline */
    bool steady;            /* hold the frame nearest the start for all time */

    /* The usual interval of the frames at those times, so that a series need find it only once. */
    const double *usual_of;
    double usual_interval;
} time_window;

static inline double window_earlier(time_window window)
{
    return window.duration < 0 ? window.start + window.duration : window.start;
}

static inline double window_later(time_window window)
{
    return window.duration < 0 ? window.start : window.start + window.duration;
}

/* The window's frames among rising `times`, with the spline's margin. False if not covered. */
bool window_frames_among(const double *times, size_t count, time_window window,
                         frame_range *frames);

/* The same, with an error that gives the data's dates, or names a gap inside the window. */
ltve_status window_frames(const currents *data, time_window window, frame_range *frames,
                          ltve_error *error);

/* The frames of all the windows from `first` to `last`, which the data must cover. */
frame_range windows_frames(const currents *data, time_window first, time_window last);

/* Decides whether the window can do without its wholly missing frames; empty[i] is for frame
 * frames.first + i. */
ltve_status window_check_empty(const currents *data, time_window window, frame_range frames,
                               const bool *empty, ltve_error *error);

/* The frame's file, or a phrase for currents that have none. */
const char *frame_origin(const currents *data, size_t frame);

#endif
