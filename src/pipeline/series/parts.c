#include "pipeline/series/parts.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "pipeline/provenance.h"
#include "pipeline/series/outputs.h"
#include "pipeline/series/part_edits.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/series/part_settings.h"
#include "store/seal.h"

static size_t dimension_length(int ncid, const char *name)
{
    int dim = 0;
    size_t length = 0;
    return nc_inq_dimid(ncid, name, &dim) == NC_NOERR &&
                   nc_inq_dimlen(ncid, dim, &length) == NC_NOERR
               ? length
               : 0;
}

static size_t stored_index(const metadata *stored, const char *name)
{
    return (size_t)fmin(fmax(metadata_number(stored, name, 0), 0), 1e15); /* 0 if absent */
}

ltve_status part_file_open(const series_plan *series, const char *path, series_conflict *conflict,
                           part_file *file, ltve_error *error)
{
    *file = (part_file){.conflict = conflict};
    ltve_status status = netcdf_open(path, &file->ncid, error);
    if (status == LTVE_BAD_INPUT)
        *conflict = CONFLICT_EDITED;
    TRY(status);
    file->path = path;
    netcdf_lock();
    metadata_read(&file->stored, file->ncid);
    file->records = dimension_length(file->ncid, "time");
    file->rows.count = dimension_length(
        file->ncid,
        series->layout->stations ? "station" : position_name(series->work->system.space, 1));
    netcdf_unlock();
    const metadata_entry *steps = metadata_find(&file->stored, "step");
    file->windows = steps ? steps->count : 0;
    file->first_window = stored_index(&file->stored, "first_window");
    file->rows.first = stored_index(&file->stored, "first_row");
    assume_defaults(&file->stored, &series->settings);
    return file->stored.failed ? FAIL_MEMORY(error) : LTVE_OK;
}

/* A lack of memory must not pass for a conflict, which could cost finished windows. */
static ltve_status confirm_verdict(const part_file *file, ltve_status status, ltve_error *error)
{
    status = netcdf_confirm(file->ncid, status, error);
    if (status != LTVE_BAD_INPUT)
        *file->conflict = CONFLICT_NONE;
    return status;
}

ltve_status part_file_open_intact(const series_plan *series, const char *path,
                                  series_conflict *conflict, part_file *file, ltve_error *error)
{
    netcdf_lock();
    ltve_status status = part_file_open(series, path, conflict, file, error);
    if (status == LTVE_OK)
        status = confirm_verdict(file, part_require_intact_values(file, error), error);
    netcdf_unlock();
    return status;
}

void part_file_close(part_file *file)
{
    if (file->path)
        netcdf_close(file->ncid);
    metadata_release(&file->stored);
    *file = (part_file){0};
}

static ltve_status require_part_of_series(const series_plan *series, const part_file *file,
                                          ltve_error *error)
{
    if (require_known_format(file->ncid, file->path, error) != LTVE_OK) {
        *file->conflict = CONFLICT_EDITED;
        return error->status;
    }
    if (!metadata_find(&file->stored, "every") && !metadata_find(&file->stored, SEAL_ATTRIBUTE))
        return CONFLICT(file->conflict, CONFLICT_NOT_A_SERIES, error,
                        "%s was not written with --every or --resume", file->path);
    TRY(part_require_intact_header(file, error));
    TRY(part_require_same_reach(series, file, error));
    TRY(part_require_same_settings(series, file, error));
    TRY(part_require_expected_form(series, file, error));
    size_t end = file->first_window + file->windows;
    if (end > series->times.windows)
        return CONFLICT(file->conflict, CONFLICT_FEWER_WINDOWS, error,
                        "%s reaches window %zu, but --count or --until now asks for only %zu",
                        file->path, end, series->times.windows);
    return LTVE_OK;
}

static ltve_status make_room(const series_plan *series, const part_file *file, part_list *list,
                             ltve_error *error)
{
    if (!list->checksums)
        TRY(checksums_create(series, &list->checksums, error));
    list->steps = list->steps ? list->steps : calloc(series->times.windows, sizeof(double));
    return list->steps && text_list_add(&list->files, file->path) &&
                   ARRAY_RESERVE(list->parts, list->capacity, list->count + file->records)
               ? LTVE_OK
               : FAIL_MEMORY(error);
}

static ltve_status add_records(const series_plan *series, const part_file *file, part_list *list,
                               ltve_error *error)
{
    TRY(require_part_of_series(series, file, error));
    TRY(make_room(series, file, list, error));
    list->of_release_1 |= part_is_of_release_1(file);
    if (!list->method.text[0]) {
        list->method = attribute_label(file->ncid, NC_GLOBAL, "method");
        list->precision = attribute_label(file->ncid, NC_GLOBAL, "precision");
    }
    size_t first = record_of_window(&series->times, file->first_window);
    for (size_t i = 0; i < file->records; i++) {
        index_range windows = record_windows(&series->times, first + i);
        windows.end = smaller_size(windows.end, file->first_window + file->windows);
        bool current = true;
        for (size_t window = windows.first; list->checksums && current && window < windows.end;
             window++)
            TRY(part_compare_frames(series, file, window, list->checksums, &current, error));
        if (!current)
            continue;
        for (size_t window = windows.first; window < windows.end; window++)
            list->steps[window] =
                metadata_number(&file->stored, "step", window - file->first_window);
        list->parts[list->count++] = (series_part){first + i, windows.end, file->rows,
                                                   list->files.items[list->files.count - 1], i};
    }
    return LTVE_OK;
}

static ltve_status add_file(const series_plan *series, const char *path, bool is_output,
                            part_list *list, ltve_error *error)
{
    part_file file;
    netcdf_lock();
    ltve_status status = part_file_open(series, path, &list->conflict, &file, error);
    if (status == LTVE_OK)
        status = confirm_verdict(&file, add_records(series, &file, list, error), error);
    netcdf_unlock();
    if (status == LTVE_OK && is_output)
        status = output_require_own_name(series, &file, error);
    if (status == LTVE_OK && is_output && !list->history &&
        !(list->history = strdup(metadata_text(&file.stored, "history"))))
        status = FAIL_MEMORY(error);
    part_file_close(&file);
    return status;
}

static int compare_parts(const void *first, const void *second)
{
    const series_part *a = first, *b = second;
    if (a->record != b->record)
        return a->record < b->record ? -1 : 1;
    if (a->next_window != b->next_window)
        return a->next_window > b->next_window ? -1 : 1;
    if (a->rows.count != b->rows.count)
        return a->rows.count > b->rows.count ? -1 : 1;
    return strcmp(a->path, b->path);
}

ltve_status parts_add(const series_plan *series, const text_list *paths, bool are_outputs,
                      part_list *list, ltve_error *error)
{
    for (size_t i = 0; i < paths->count; i++)
        TRY(add_file(series, paths->items[i], are_outputs, list, error));
    if (list->count)
        qsort(list->parts, list->count, sizeof *list->parts, compare_parts);
    return LTVE_OK;
}

ltve_status parts_verify_values(const series_plan *series, part_list *list, ltve_error *error)
{
    for (size_t i = series->team->rank; i < list->files.count; i += series->team->size) {
        TRY(observer_progress(series->context->how.watcher, "Checking earlier windows",
                              (double)i / (double)list->files.count, error));
        part_file file;
        ltve_status status =
            part_file_open_intact(series, list->files.items[i], &list->conflict, &file, error);
        part_file_close(&file);
        TRY(status);
    }
    return LTVE_OK;
}

void parts_release(part_list *list)
{
    text_list_release(&list->files);
    free(list->parts);
    free(list->steps);
    free(list->checksums);
    free(list->history);
    *list = (part_list){0};
}

const series_part *parts_holding(const part_list *list, size_t record, row_range *rows)
{
    size_t low = 0, high = list->count, end = rows->first + rows->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->parts[middle].record < record)
            low = middle + 1;
        else
            high = middle;
    }
    for (size_t i = low; i < list->count && list->parts[i].record == record; i++) {
        row_range held = list->parts[i].rows;
        if (held.first > rows->first) {
            end = smaller_size(end, held.first);
        } else if (held.first + held.count > rows->first) {
            rows->count = smaller_size(end, held.first + held.count) - rows->first;
            return &list->parts[i];
        }
    }
    rows->count = end - rows->first;
    return NULL;
}

size_t parts_next_window(const series_plan *series, const part_list *list, size_t record)
{
    index_range windows = record_windows(&series->times, record);
    size_t next = windows.end, all = series->layout->mesh.rows;
    for (row_range rows = {0, all}; rows.count; rows = rows_after(rows, all)) {
        const series_part *part = parts_holding(list, record, &rows);
        next = smaller_size(next, part ? part->next_window : windows.first);
    }
    return next;
}
