#include "read/frame_list.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "grid/frame_times.h"

#define EVEN_ENOUGH 0.01 /* of an interval */

static int compare_frames(const void *first, const void *second)
{
    const stored_frame *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->source->file != b->source->file)
        return a->source->file < b->source->file ? -1 : 1;
    return (a->record > b->record) - (a->record < b->record);
}

/* `own` are the sorted frames of one file. */
static ltve_status describe_spacing(stored_frame *own, size_t count, ltve_error *error)
{
    double *times = calloc(count, sizeof *times);
    if (!times)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        times[i] = own[i].time;
    double usual = usual_interval(times, count);
    bool even = count >= 3;
    for (size_t i = 0; i + 1 < count; i++) {
        double interval = times[i + 1] - times[i];
        even &= fabs(interval - usual) <= EVEN_ENOUGH * usual;
        own[i].until = interval <= GAP_INTERVALS * usual ? times[i + 1] : times[i];
    }
    for (size_t i = 0; i < count; i++) {
        own[i].file_start = times[0];
        own[i].evenly_spaced = even;
    }
    free(times);
    return LTVE_OK;
}

ltve_status frame_list_add(frame_list *frames, const layer *source, const double *times,
                           size_t count, ltve_error *error)
{
    if (!ARRAY_RESERVE(frames->items, frames->capacity, frames->count + count))
        return FAIL_MEMORY(error);
    stored_frame *own = frames->items + frames->count;
    for (size_t i = 0; i < count; i++)
        own[i] = (stored_frame){times[i], source, i, .until = times[i]};
    frames->count += count;
    qsort(own, count, sizeof *own, compare_frames);
    return describe_spacing(own, count, error);
}

void frame_list_sort(frame_list *frames)
{
    qsort(frames->items, frames->count, sizeof *frames->items, compare_frames);
}

ltve_status frame_lists_match(const frame_list *u, const frame_list *v, const input_files *files,
                              calendar_kind calendar, ltve_error *error)
{
    for (size_t i = 0; i < u->count || i < v->count; i++) {
        double u_time = i < u->count ? u->items[i].time : INFINITY;
        double v_time = i < v->count ? v->items[i].time : INFINITY;
        if (fabs(u_time - v_time) <= TIME_TOLERANCE)
            continue;
        const stored_frame *alone = u_time < v_time ? &u->items[i] : &v->items[i];
        const frame_list *other = u_time < v_time ? v : u;
        return FAIL(error, LTVE_BAD_INPUT, "%s: %s has a frame at %s, but no input has %s then",
                    files->items[alone->source->file].path, alone->source->name.text,
                    label_time(calendar, alone->time).text, other->items[0].source->name.text);
    }
    return LTVE_OK;
}

void frame_list_release(frame_list *frames)
{
    free(frames->items);
    free(frames->repeats);
}
