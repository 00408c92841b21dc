#include "pipeline/series/part_join.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "netcdf/access.h"
#include "pipeline/provenance.h"
#include "pipeline/series/outputs.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/window_output.h"

static void describe_file(const series_plan *series, const part_list *list, size_t file,
                          metadata *attributes)
{
    index_range windows = file_windows(&series->times, file);
    metadata_set_text(attributes, "title", FIELDS_TITLE);
    metadata_set_text(attributes, "history", list->history ? list->history : "");
    describe_command(FIELDS_TITLE, series->context->command_line, attributes);
    frame_range frames =
        describe_windows(series, windows, list->steps, list->checksums, attributes);
    describe_method(list->method.text, list->precision.text, attributes);
    describe_inputs(series->work->velocity.data, frames, attributes);
    describe_added_inputs(series->work, schedule_window(&series->times, windows.first),
                          schedule_window(&series->times, windows.end - 1), attributes);
    if (!series->times.split)
        return;
    metadata_set_number(attributes, "first_window", (double)windows.first);
    metadata_set_number(attributes, FILES_ATTRIBUTE, (double)series->times.files);
}

static ltve_status require_every_part(const series_plan *series, const part_list *list, size_t file,
                                      ltve_error *error)
{
    index_range records = file_records(&series->times, file);
    for (size_t record = records.first; record < records.end; record++) {
        size_t next = parts_next_window(series, list, record);
        if (next < record_windows(&series->times, record).end)
            return FAIL(error, LTVE_IO,
                        "%s lacks rows of window %zu; all ranks must write to one shared folder",
                        series->folder, next + 1);
    }
    return LTVE_OK;
}

static ltve_status copy_record(const series_plan *series, part_list *list, size_t record,
                               fields_file *file, part_file *source, seed_tally *tally,
                               ltve_error *error)
{
    TRY(fields_file_begin_record(file, schedule_times(&series->times, record), error));
    size_t all = file->layout.mesh.rows;
    for (row_range rows = {0, all}; rows.count; rows = rows_after(rows, all)) {
        const series_part *part = parts_holding(list, record, &rows);
        if (source->path != part->path) { /* an earlier output serves many records in a row */
            part_file_close(source);
            TRY(part_file_open_intact(series, part->path, &list->conflict, source, error));
        }
        fields_place from = {source->ncid, part->path, part->index_in_file, part->rows.first};
        TRY(fields_file_copy(file, from, rows, tally, error));
    }
    return LTVE_OK;
}

static ltve_status join_listed(const series_plan *series, part_list *list, size_t index,
                               const char *path, seed_tally *tally, ltve_error *error)
{
    TRY(require_every_part(series, list, index, error));
    /* The joins of a split series come between its windows, whose progress they would hide. */
    const observer *watcher = series->times.split ? NULL : series->context->how.watcher;
    index_range records = file_records(&series->times, index);
    metadata attributes = {0};
    describe_file(series, list, index, &attributes);
    fields_file file;
    part_file source = {0};
    ltve_status status = fields_file_create(&file, path, series->layout,
                                            schedule_times(&series->times, 0), &attributes, error);
    metadata_release(&attributes);
    for (size_t record = records.first; status == LTVE_OK && record < records.end; record++) {
        status = observer_progress(watcher, "Joining", (double)record / (double)records.end, error);
        if (status == LTVE_OK)
            status = copy_record(series, list, record, &file, &source, tally, error);
    }
    part_file_close(&source);
    if (status == LTVE_OK)
        status = lock_confirm(&series->context->lock, error);
    return output_close(&file.output, status, true, error);
}

ltve_status parts_join(const series_plan *series, size_t file, seed_tally *tally, ltve_error *error)
{
    part_list list = {0};
    text_list parts = {0};
    char *path = output_joined_path(series, file);
    ltve_status status =
        path ? part_folder_list_file(series, file, &parts, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = parts_add(series, &parts, false, &list, error);
    if (status == LTVE_OK && series->keeps_output && access(path, F_OK) == 0)
        status = parts_add(series, &(text_list){(const char *[]){path}, 1, 1}, true, &list, error);
    if (status == LTVE_OK)
        status = join_listed(series, &list, file, path, tally, error);
    for (size_t i = 0; status == LTVE_OK && i < parts.count; i++)
        if (strcmp(parts.items[i], path) != 0)
            unlink(parts.items[i]);
    parts_release(&list);
    text_list_release(&parts);
    free(path);
    return status;
}
