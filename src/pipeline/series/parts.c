#include "pipeline/series/parts.h"

#include <dirent.h>
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "netcdf/access.h"
#include "netcdf/format_version.h"
#include "pipeline/provenance.h"

#define FRAME_TIMES "input_frame_times"
#define FRAME_CHECKSUMS "input_frame_checksums"

void describe_frames(const currents *data, const double *checksums, frame_range frames,
                     metadata *attributes)
{
    double *times = data ? calloc(2 * frames.count, sizeof *times) : NULL;
    attributes->failed |= data && !times;
    if (!times)
        return;
    double *sums = times + frames.count;
    size_t count = 0;
    for (size_t frame = frames.first; frame < frames.first + frames.count; frame++)
        if (checksums[frame] >= 0) {
            times[count] = data->times[frame];
            sums[count++] = checksums[frame];
        }
    metadata_set_numbers(attributes, FRAME_TIMES, times, count);
    metadata_set_numbers(attributes, FRAME_CHECKSUMS, sums, count);
    free(times);
}

static void append_value(text_buffer *text, const metadata *set, const char *name)
{
    static const char *const durations[] = {"duration", "every", "step_limit"};
    const metadata_entry *entry = metadata_find(set, name);
    if (!entry || (entry->text && !entry->text[0]))
        text_append(text, "not set");
    else if (entry->text)
        text_append(text, "%s", entry->text);
    for (size_t i = 0; entry && i < entry->count; i++)
        text_append(text, "%s%s", i ? "," : "", label_number(entry->numbers[i]).text);
    for (size_t i = 0; entry && i < COUNT_OF(durations); i++)
        if (!strcmp(name, durations[i]) && !strcmp(metadata_text(set, "time_unit"), "s"))
            text_append(text, " s");
}

static ltve_status require_same_setting(const char *name, const metadata *stored,
                                        const metadata *wanted, const char *path, ltve_error *error)
{
    text_buffer before = {0}, now = {0};
    append_value(&before, stored, name);
    append_value(&now, wanted, name);
    ltve_status status = LTVE_OK;
    if (strcmp(text_of(&before), text_of(&now)) != 0)
        status = FAIL(error, LTVE_BAD_INPUT,
                      "cannot resume: %s was %s in %s, but is now %s; restore it, or leave out "
                      "--resume to start afresh",
                      name, text_of(&before), path, text_of(&now));
    text_release(&before);
    text_release(&now);
    return status;
}

static ltve_status require_same_settings(const series_plan *series, const metadata *stored,
                                         const char *path, ltve_error *error)
{
    static const char *const sometimes_absent[] = {"step_limit", "domain"};
    if (strcmp(metadata_text(stored, FILE_KIND_ATTRIBUTE), "fields") != 0 ||
        !metadata_find(stored, "every"))
        return FAIL(error, LTVE_BAD_INPUT,
                    "cannot resume: %s was not written with --every or --resume; leave out "
                    "--resume to replace it",
                    path);
    for (size_t i = 0; i < series->settings.count; i++)
        TRY(require_same_setting(series->settings.entries[i].name, stored, &series->settings, path,
                                 error));
    for (size_t i = 0; i < COUNT_OF(sometimes_absent); i++)
        TRY(require_same_setting(sometimes_absent[i], stored, &series->settings, path, error));
    EACH_SETTING (row)
        if (setting_attribute(row))
            TRY(require_same_setting(setting_attribute(row), stored, &series->settings, path,
                                     error));
    return LTVE_OK;
}

static ltve_status fail_changed(const series_plan *series, size_t frame, ltve_error *error)
{
    const currents *data = series->work->velocity.data;
    return FAIL(error, LTVE_BAD_INPUT,
                "cannot resume: the frame of %s in %s has changed since windows of %s were "
                "computed from it; restore it, or leave out --resume to start afresh",
                label_time(data->system.calendar, data->times[frame]).text,
                frame_origin(data, frame), series->output);
}

/* Compares the frames that a window was computed from with those that it would get now. Those that
 * are new can only be further margin, and then the part is not `current`. */
static ltve_status compare_frames(const series_plan *series, const metadata *stored, size_t index,
                                  part_list *list, bool *current, ltve_error *error)
{
    const currents *data = series->work->velocity.data;
    const metadata_entry *times = metadata_find(stored, FRAME_TIMES);
    time_window window = series_window(series, index);
    frame_range before = {0}, now = {0};
    time_window recorded = window;
    if (window.steady && times && times->count) /* only the nearest frames were recorded */
        recorded.start =
            fmin(fmax(window.start, times->numbers[0]), times->numbers[times->count - 1]);
    if (!times || !window_frames_among(times->numbers, times->count, recorded, &before))
        return FAIL(error, LTVE_BAD_INPUT, "cannot resume: the record of frames in %s is damaged",
                    series->output);
    TRY(window_frames(data, window, &now, error));
    size_t frame = now.first, end = now.first + now.count;
    while (frame < end && data->times[frame] < times->numbers[before.first] - TIME_TOLERANCE)
        frame++;
    for (size_t i = before.first; i < before.first + before.count; i++, frame++) {
        bool added = frame < end && data->times[frame] < times->numbers[i] - TIME_TOLERANCE;
        if (added || frame == end || data->times[frame] > times->numbers[i] + TIME_TOLERANCE)
            return FAIL(
                error, LTVE_BAD_INPUT,
                "cannot resume: the frame of %s %s the inputs of the finished window of %s; "
                "restore them, or leave out --resume to start afresh",
                label_time(data->system.calendar, added ? data->times[frame] : times->numbers[i])
                    .text,
                added ? "is new among" : "is gone from",
                label_time(data->system.calendar, window.start).text);
        double checksum = metadata_number(stored, FRAME_CHECKSUMS, i);
        if (!(checksum >= 0) || (list->checksums[frame] >= 0 && list->checksums[frame] != checksum))
            return fail_changed(series, frame, error);
        list->checksums[frame] = checksum;
    }
    *current = before.count == now.count;
    return LTVE_OK;
}

static ltve_status append_part(part_list *list, series_part part, const char *path,
                               ltve_error *error)
{
    if (!ARRAY_RESERVE(list->parts, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    if (!(part.path = strdup(path)))
        return FAIL_MEMORY(error);
    list->parts[list->count++] = part;
    return LTVE_OK;
}

static size_t dimension_length(int ncid, int dim)
{
    size_t length = 0;
    return nc_inq_dimlen(ncid, dim, &length) == NC_NOERR ? length : 0;
}

static ltve_status add_windows(const series_plan *series, const char *path, int ncid,
                               const metadata *stored, part_list *list, ltve_error *error)
{
    TRY(require_known_format(ncid, path, error));
    TRY(require_same_settings(series, stored, path, error));
    /* The dimensions are time, then rows. A whole output has neither `first` attribute. */
    size_t windows = dimension_length(ncid, 0), rows = dimension_length(ncid, 1);
    double first_window = fmax(metadata_number(stored, "first_window", 0), 0);
    double first_row = fmax(metadata_number(stored, "first_row", 0), 0);
    const metadata_entry *steps = metadata_find(stored, "step");
    if (!steps || steps->count != windows || rows == 0 ||
        first_row + (double)rows > (double)series->work->plan.mesh.rows)
        return FAIL(error, LTVE_BAD_INPUT,
                    "cannot resume: %s was cut or edited after ltve wrote it", path);
    if (first_window + (double)windows > (double)series->windows)
        return FAIL(error, LTVE_BAD_INPUT,
                    "cannot resume: %s reaches window %.0f, but --count or --until now asks for "
                    "only %zu; leave out --resume to replace it",
                    path, first_window + (double)windows, series->windows);
    for (size_t i = 0; i < windows; i++) {
        series_part part = {
            (size_t)first_window + i, {(size_t)first_row, rows}, NULL, i, steps->numbers[i]};
        bool current = true;
        if (series->work->velocity.data)
            TRY(compare_frames(series, stored, part.window, list, &current, error));
        if (current)
            TRY(append_part(list, part, path, error));
    }
    return LTVE_OK;
}

static ltve_status add_file(const series_plan *series, const char *path, part_list *list,
                            ltve_error *error)
{
    int ncid = 0;
    TRY(netcdf_open(path, &ncid, error));
    metadata stored = {0};
    netcdf_lock();
    metadata_read(&stored, ncid);
    assume_defaults(&stored, &series->settings);
    ltve_status status = add_windows(series, path, ncid, &stored, list, error);
    netcdf_unlock();
    if (path == series->output)
        list->history = strdup(metadata_text(&stored, "history"));
    metadata_release(&stored);
    netcdf_close(ncid);
    return status;
}

static int compare_parts(const void *first, const void *second)
{
    const series_part *a = first, *b = second;
    if (a->window != b->window)
        return a->window < b->window ? -1 : 1;
    if (a->rows.first != b->rows.first)
        return a->rows.first < b->rows.first ? -1 : 1;
    return (a->rows.count < b->rows.count) - (a->rows.count > b->rows.count);
}

ltve_status parts_find(const series_plan *series, bool with_output, part_list *list,
                       ltve_error *error)
{
    size_t frames = series->work->velocity.data ? series->work->velocity.data->frame_count : 0;
    if (!(list->checksums = calloc(frames + 1, sizeof(double))))
        return FAIL_MEMORY(error);
    for (size_t frame = 0; frame < frames; frame++)
        list->checksums[frame] = -1;
    if (with_output)
        TRY(add_file(series, series->output, list, error));
    DIR *listing = opendir(series->folder);
    ltve_status status = LTVE_OK;
    for (const struct dirent *entry = NULL;
         listing && status == LTVE_OK && (entry = readdir(listing));) {
        if (strncmp(entry->d_name, PART_PREFIX, strlen(PART_PREFIX)) != 0)
            continue;
        char *path = text_format("%s/%s", series->folder, entry->d_name);
        status = path ? add_file(series, path, list, error) : FAIL_MEMORY(error);
        free(path);
    }
    if (listing)
        closedir(listing);
    if (list->count)
        qsort(list->parts, list->count, sizeof *list->parts, compare_parts);
    return status;
}

void parts_release(part_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->parts[i].path);
    free(list->parts);
    free(list->checksums);
    free(list->history);
    *list = (part_list){0};
}

const series_part *parts_next(const part_list *list, size_t window, size_t row)
{
    const series_part wanted = {.window = window, .rows = {row, SIZE_MAX}};
    size_t low = 0, high = list->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_parts(&list->parts[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < list->count && list->parts[low].window == window ? &list->parts[low] : NULL;
}

ltve_status parts_verify(const series_plan *series, const part_list *list, size_t rank,
                         size_t ranks, const execution *how, ltve_error *error)
{
    enum { FRAMES_AT_ONCE = 32 };
    frame_cache *cache = &series->work->cache;
    size_t count = series->work->velocity.data ? cache->data->frame_count : 0;
    for (size_t first = 0, turn = 0; first < count;) {
        frame_range frames = {first, 0};
        while (frames.count < FRAMES_AT_ONCE && first + frames.count < count &&
               list->checksums[first + frames.count] >= 0)
            frames.count++;
        first += frames.count ? frames.count : 1;
        if (!frames.count || turn++ % ranks != rank)
            continue;
        TRY(observer_progress(how->watcher, "Checking earlier inputs",
                              (double)frames.first / (double)count, error));
        TRY(frame_cache_checksum(cache, frames, how, error));
        for (size_t frame = frames.first; frame < first; frame++)
            if (cache->checksums[frame] != list->checksums[frame])
                return fail_changed(series, frame, error);
    }
    return LTVE_OK;
}
