#include "pipeline/series/parts.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "netcdf/access.h"
#include "netcdf/format_version.h"
#include "pipeline/provenance.h"
#include "pipeline/series/part_edits.h"
#include "pipeline/series/part_folder.h"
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
    file->windows = dimension_length(file->ncid, "time");
    file->rows.count = dimension_length(file->ncid, position_name(series->work->system.space, 1));
    netcdf_unlock();
    file->first_window = stored_index(&file->stored, "first_window");
    file->rows.first = stored_index(&file->stored, "first_row");
    assume_defaults(&file->stored, &series->settings);
    return file->stored.failed ? FAIL_MEMORY(error) : LTVE_OK;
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
    const metadata_entry *steps = metadata_find(&file->stored, "step");
    if (!steps || steps->count != file->windows)
        return CONFLICT(file->conflict, CONFLICT_EDITED, error,
                        "%s was cut or edited after ltve wrote it (its times differ)", file->path);
    if (file->first_window + file->windows > series->windows)
        return CONFLICT(file->conflict, CONFLICT_FEWER_WINDOWS, error,
                        "%s reaches window %zu, but --count or --until now asks for only %zu",
                        file->path, file->first_window + file->windows, series->windows);
    return LTVE_OK;
}

static ltve_status add_windows(const series_plan *series, const part_file *file, part_list *list,
                               ltve_error *error)
{
    const currents *data = series->work->velocity.data;
    TRY(require_part_of_series(series, file, error));
    if (data && !list->checksums) {
        if (!(list->checksums = calloc(data->frame_count, sizeof(double))))
            return FAIL_MEMORY(error);
        for (size_t frame = 0; frame < data->frame_count; frame++)
            list->checksums[frame] = -1;
    }
    if (!text_list_add(&list->files, file->path) ||
        !ARRAY_RESERVE(list->parts, list->capacity, list->count + file->windows))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < file->windows; i++) {
        series_part part = {file->first_window + i, file->rows,
                            list->files.items[list->files.count - 1], i,
                            metadata_number(&file->stored, "step", i)};
        bool current = true;
        if (data)
            TRY(part_compare_frames(series, file, part.window, list->checksums, &current, error));
        if (current)
            list->parts[list->count++] = part;
    }
    return LTVE_OK;
}

static ltve_status add_file(const series_plan *series, const char *path, part_list *list,
                            ltve_error *error)
{
    part_file file;
    ltve_status status = part_file_open(series, path, &list->conflict, &file, error);
    netcdf_lock();
    if (status == LTVE_OK)
        status = add_windows(series, &file, list, error);
    netcdf_unlock();
    if (status == LTVE_OK && path == series->output &&
        !(list->history = strdup(metadata_text(&file.stored, "history"))))
        status = FAIL_MEMORY(error);
    part_file_close(&file);
    return status;
}

static int compare_parts(const void *first, const void *second)
{
    const series_part *a = first, *b = second;
    if (a->window != b->window)
        return a->window < b->window ? -1 : 1;
    return strcmp(a->path, b->path);
}

static void sort_parts(part_list *list)
{
    if (list->count)
        qsort(list->parts, list->count, sizeof *list->parts, compare_parts);
}

ltve_status parts_add_output(const series_plan *series, part_list *list, ltve_error *error)
{
    if (access(series->output, F_OK) == 0)
        TRY(add_file(series, series->output, list, error));
    sort_parts(list);
    return LTVE_OK;
}

ltve_status parts_add_folder(const series_plan *series, const char *folder, part_list *list,
                             ltve_error *error)
{
    text_list paths = {0};
    ltve_status status = part_folder_list(folder, &paths, error);
    for (size_t i = 0; status == LTVE_OK && i < paths.count; i++)
        status = add_file(series, paths.items[i], list, error);
    text_list_release(&paths);
    sort_parts(list);
    return status;
}

ltve_status parts_verify_values(const series_plan *series, part_list *list, ltve_error *error)
{
    for (size_t i = series->team->rank; i < list->files.count; i += series->team->size) {
        TRY(observer_progress(series->context->how.watcher, "Checking earlier windows",
                              (double)i / (double)list->files.count, error));
        part_file file;
        ltve_status status =
            part_file_open(series, list->files.items[i], &list->conflict, &file, error);
        netcdf_lock();
        if (status == LTVE_OK)
            status = part_require_intact_values(&file, error);
        netcdf_unlock();
        part_file_close(&file);
        TRY(status);
    }
    return LTVE_OK;
}

void parts_release(part_list *list)
{
    text_list_release(&list->files);
    free(list->parts);
    free(list->checksums);
    free(list->history);
    *list = (part_list){0};
}

const series_part *parts_holding(const part_list *list, size_t window, row_range *rows)
{
    size_t low = 0, high = list->count, end = rows->first + rows->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (list->parts[middle].window < window)
            low = middle + 1;
        else
            high = middle;
    }
    const series_part *found = NULL;
    for (size_t i = low; i < list->count && list->parts[i].window == window; i++) {
        row_range held = list->parts[i].rows;
        if (held.first > rows->first) {
            end = smaller_size(end, held.first);
        } else if (!found && held.first + held.count > rows->first) {
            found = &list->parts[i];
            end = smaller_size(end, held.first + held.count);
        }
    }
    rows->count = end - rows->first;
    return found;
}
