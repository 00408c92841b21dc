#include "pipeline/series/part_frames.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define FRAME_TIMES "input_frame_times"
#define FRAME_CHECKSUMS "input_frame_checksums"

/* The currents, or a velocity that is added to them. Lists of checksums hold each in turn. */
typedef struct {
    size_t index, offset; /* of its first frame in such a list */
    frame_cache *cache;   /* NULL past the last */
} series_input;

#define EACH_INPUT(input, series)                                                                  \
    for (series_input input = {0, 0, study_input((series)->work, 0)}; (input).cache;               \
         (input) = next_input(series, input))

static series_input next_input(const series_plan *series, series_input input)
{
    return (series_input){input.index + 1, input.offset + input.cache->data->frame_count,
                          study_input(series->work, input.index + 1)};
}

static label record_name(const char *stem, series_input input)
{
    label name;
    if (input.index)
        (void)snprintf(name.text, sizeof name.text, "%s_added_%zu", stem, input.index);
    else
        (void)snprintf(name.text, sizeof name.text, "%s", stem);
    return name;
}

ltve_status checksums_create(const series_plan *series, double **checksums, ltve_error *error)
{
    size_t count = 0;
    EACH_INPUT (input, series)
        count += input.cache->data->frame_count;
    if (count && !(*checksums = calloc(count, sizeof **checksums)))
        return FAIL_MEMORY(error);
    for (size_t frame = 0; frame < count; frame++)
        (*checksums)[frame] = -1;
    return LTVE_OK;
}

void checksums_adopt(const series_plan *series, const double *checksums)
{
    EACH_INPUT (input, series)
        for (size_t i = 0; checksums && i < input.cache->data->frame_count; i++)
            input.cache->checksums[i] =
                fmax(input.cache->checksums[i], checksums[input.offset + i]);
}

static void describe_frames(series_input input, const double *checksums, frame_range frames,
                            metadata *attributes)
{
    double *times = calloc(2 * frames.count, sizeof *times);
    attributes->failed |= !times;
    if (!times)
        return;
    double *sums = times + frames.count;
    size_t count = 0;
    for (size_t frame = frames.first; frame < frames.first + frames.count; frame++)
        if (checksums[frame] >= 0) {
            times[count] = input.cache->data->times[frame];
            sums[count++] = checksums[frame];
        }
    metadata_set_numbers(attributes, record_name(FRAME_TIMES, input).text, times, count);
    metadata_set_numbers(attributes, record_name(FRAME_CHECKSUMS, input).text, sums, count);
    free(times);
}

frame_range describe_windows(const series_plan *series, index_range windows, const double *steps,
                             const double *checksums, metadata *attributes)
{
    metadata_set_all(attributes, &series->settings);
    metadata_set_numbers(attributes, "step", steps + windows.first, windows.end - windows.first);
    if (series->work->release_1_numerics)
        metadata_set_text(attributes, NUMERICS_ATTRIBUTE, "ltve 1.0.0");
    const currents *data = series->work->velocity.data;
    const time_window first = schedule_window(&series->times, windows.first);
    const time_window last = schedule_window(&series->times, windows.end - 1);
    EACH_INPUT (input, series)
        describe_frames(input, checksums ? checksums + input.offset : input.cache->checksums,
                        windows_frames(input.cache->data, first, last), attributes);
    return data ? windows_frames(data, first, last) : (frame_range){0};
}

ltve_status part_require_same_reach(const series_plan *series, const part_file *file,
                                    ltve_error *error)
{
    const currents *data = series->work->velocity.data;
    const settings *options = series->work->options;
    const metadata_entry *times = metadata_find(&file->stored, FRAME_TIMES);
    if (!data || !times || !times->count)
        return LTVE_OK;
    double first = times->numbers[0], last = times->numbers[times->count - 1];
    double begin = data->times[0], end = data->times[data->frame_count - 1];
    bool open_ended = options->every.given && !options->count &&
                      (!options->until.given || options->until.is_latest);
    if ((options->start.given || first > begin - TIME_TOLERANCE) &&
        (!open_ended || last < end + TIME_TOLERANCE))
        return LTVE_OK;
    calendar_kind calendar = data->system.calendar;
    return CONFLICT(file->conflict, CONFLICT_INPUTS_GONE, error,
                    "%s rests on frames from %s to %s, but the inputs now run only from %s to %s",
                    file->path, label_time(calendar, first).text, label_time(calendar, last).text,
                    label_time(calendar, begin).text, label_time(calendar, end).text);
}

static ltve_status fail_changed(const series_plan *series, const currents *data, size_t frame,
                                series_conflict *conflict, ltve_error *error)
{
    return CONFLICT(conflict, CONFLICT_CHANGED_FRAMES, error,
                    "the frame of %s in %s has changed since windows of %s were computed from it",
                    label_time(data->system.calendar, data->times[frame]).text,
                    frame_origin(data, frame), series->output);
}

static ltve_status compare_input(const series_plan *series, series_input input,
                                 const part_file *file, size_t index, double *checksums,
                                 bool *current, ltve_error *error)
{
    const currents *data = input.cache->data;
    const metadata_entry *times =
        metadata_find(&file->stored, record_name(FRAME_TIMES, input).text);
    const label sums = record_name(FRAME_CHECKSUMS, input);
    time_window window = schedule_window(&series->times, index), recorded = window;
    frame_range before = {0}, now = {0};
    if (window.steady && times && times->count) /* only the nearest frames were recorded */
        recorded.start =
            fmin(fmax(window.start, times->numbers[0]), times->numbers[times->count - 1]);
    if (!times || !window_frames_among(times->numbers, times->count, recorded, &before))
        return CONFLICT(file->conflict, CONFLICT_EDITED, error,
                        "the record of frames in %s is damaged", file->path);
    TRY(window_frames(data, window, &now, error));
    size_t frame = now.first, end = now.first + now.count;
    while (frame < end && data->times[frame] < times->numbers[before.first] - TIME_TOLERANCE)
        frame++;
    for (size_t i = before.first; i < before.first + before.count; i++, frame++) {
        bool added = frame < end && data->times[frame] < times->numbers[i] - TIME_TOLERANCE;
        if (added || frame == end || data->times[frame] > times->numbers[i] + TIME_TOLERANCE)
            return CONFLICT(
                file->conflict, added ? CONFLICT_CHANGED_FRAMES : CONFLICT_INPUTS_GONE, error,
                "the frame of %s %s the inputs of the finished window of %s",
                label_time(data->system.calendar, added ? data->times[frame] : times->numbers[i])
                    .text,
                added ? "is new among" : "is gone from",
                label_time(data->system.calendar, window.start).text);
        double checksum = metadata_number(&file->stored, sums.text, i);
        if (!(checksum >= 0) || (checksums[frame] >= 0 && checksums[frame] != checksum))
            return fail_changed(series, data, frame, file->conflict, error);
        checksums[frame] = checksum;
    }
    *current = *current && before.count == now.count;
    return LTVE_OK;
}

ltve_status part_compare_frames(const series_plan *series, const part_file *file, size_t index,
                                double *checksums, bool *current, ltve_error *error)
{
    *current = true;
    EACH_INPUT (input, series)
        TRY(compare_input(series, input, file, index, checksums + input.offset, current, error));
    return LTVE_OK;
}

static ltve_status verify_input(const series_plan *series, frame_cache *cache,
                                const double *checksums, series_conflict *conflict,
                                ltve_error *error)
{
    const execution *how = &series->context->how;
    enum { FRAMES_AT_ONCE = 32 };
    size_t count = cache->data->frame_count;
    for (size_t first = 0, turn = 0; first < count;) {
        frame_range frames = {first, 0};
        while (frames.count < FRAMES_AT_ONCE && first + frames.count < count &&
               checksums[first + frames.count] >= 0)
            frames.count++;
        first += frames.count ? frames.count : 1;
        if (!frames.count || turn++ % series->team->size != series->team->rank)
            continue;
        TRY(observer_progress(how->watcher, "Checking earlier inputs",
                              (double)frames.first / (double)count, error));
        TRY(frame_cache_checksum(cache, frames, how, error));
        for (size_t frame = frames.first; frame < first; frame++)
            if (cache->checksums[frame] != checksums[frame])
                return fail_changed(series, cache->data, frame, conflict, error);
    }
    return LTVE_OK;
}

ltve_status parts_verify_frames(const series_plan *series, part_list *list, ltve_error *error)
{
    EACH_INPUT (input, series)
        if (list->checksums)
            TRY(verify_input(series, input.cache, list->checksums + input.offset, &list->conflict,
                             error));
    return LTVE_OK;
}
