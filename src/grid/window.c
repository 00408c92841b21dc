#include "grid/window.h"

#include <math.h>

const char *frame_origin(const currents *data, size_t frame)
{
    return data->frame_paths ? data->frame_paths[frame] : "the velocity arrays";
}

static label frame_date(const currents *data, size_t frame)
{
    return label_time(data->system.calendar, data->times[frame]);
}

bool window_frames_among(const double *times, size_t count, time_window window, frame_range *frames)
{
    if (!window.steady)
        return count > 1 && frames_covering(times, count, window_earlier(window),
                                            window_later(window), SPLINE_MARGIN_FRAMES, frames);
    *frames = (frame_range){0, 1};
    if (count == 1)
        return true;
    if (!frames_covering(times, count, window.start, window.start, 0, frames))
        return false;
    const double *pair = times + frames->first;
    bool later_is_nearer = frames->count == 2 && pair[1] - window.start < window.start - pair[0];
    *frames = (frame_range){frames->first + later_is_nearer, 1};
    return true;
}

static ltve_status require_no_gap(const currents *data, time_window window, frame_range frames,
                                  ltve_error *error)
{
    double usual = window.usual_of == data->times ? window.usual_interval
                                                  : usual_interval(data->times, data->frame_count);
    double earlier = window.steady ? window.start : window_earlier(window);
    double later = window.steady ? window.start : window_later(window);
    size_t first = frames.first ? frames.first - 1 : 0;
    for (size_t i = first; i < frames.first + frames.count && i + 1 < data->frame_count; i++) {
        const double *pair = data->times + i;
        bool inside = pair[1] > earlier + TIME_TOLERANCE && pair[0] < later - TIME_TOLERANCE;
        if (inside && pair[1] - pair[0] > GAP_INTERVALS * usual)
            return FAIL(
                error, LTVE_BAD_INPUT,
                "there is a gap from %s (%s) to %s (%s), where frames are usually %s apart; "
                "add the missing files, or bridge it with --allow-gaps",
                frame_date(data, i).text, frame_origin(data, i), frame_date(data, i + 1).text,
                frame_origin(data, i + 1), label_seconds(usual).text);
    }
    return LTVE_OK;
}

ltve_status window_frames(const currents *data, time_window window, frame_range *frames,
                          ltve_error *error)
{
    calendar_kind calendar = data->system.calendar;
    if (window_frames_among(data->times, data->frame_count, window, frames))
        return window.allow_gaps ? LTVE_OK : require_no_gap(data, window, *frames, error);
    if (data->frame_count == 1)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s has a single frame, at %s; add more, or hold it fixed with --steady",
                    frame_origin(data, 0), frame_date(data, 0).text);
    return FAIL(error, LTVE_BAD_INPUT,
                "the window %s to %s is outside the data's dates, which run from %s to %s (%s%s)",
                label_time(calendar, window_earlier(window)).text,
                label_time(calendar, window_later(window)).text, frame_date(data, 0).text,
                frame_date(data, data->frame_count - 1).text, frame_origin(data, 0),
                data->path_count > 1 ? " and others" : "");
}

frame_range windows_frames(const currents *data, time_window first, time_window last)
{
    frame_range earliest = {0}, latest = {0};
    window_frames_among(data->times, data->frame_count, first, &earliest);
    window_frames_among(data->times, data->frame_count, last, &latest);
    return (frame_range){earliest.first, latest.first + latest.count - earliest.first};
}

ltve_status window_check_empty(const currents *data, time_window window, frame_range frames,
                               const bool *empty, ltve_error *error)
{
    double first_time = INFINITY, last_time = -INFINITY;
    size_t first_empty = 0, empty_count = 0;
    for (size_t frame = frames.first; frame < frames.first + frames.count; frame++) {
        if (!empty[frame - frames.first]) {
            first_time = fmin(first_time, data->times[frame]);
            last_time = data->times[frame];
        } else if (empty_count++ == 0) {
            first_empty = frame;
        }
    }
    if (empty_count == 0)
        return LTVE_OK;
    if (empty_count == frames.count)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s has no velocity anywhere in the domain from %s on: it is wholly on land, "
                    "or the frames are wholly missing",
                    frame_origin(data, first_empty), frame_date(data, first_empty).text);
    bool bridged = first_time < last_time &&
                   first_time <= window_earlier(window) + TIME_TOLERANCE &&
                   last_time >= window_later(window) - TIME_TOLERANCE;
    if (window.allow_gaps && bridged)
        return LTVE_OK;
    bool lost = data->lost && data->lost[first_empty];
    return FAIL(error, LTVE_BAD_INPUT, "%s: the frame of %s is wholly missing%s; %s",
                frame_origin(data, first_empty), frame_date(data, first_empty).text,
                lost ? ", for it holds only zeros (--zeros water keeps them)" : " in the domain",
                bridged ? "replace it, or bridge it with --allow-gaps"
                        : "the frames that remain do not cover the window");
}
