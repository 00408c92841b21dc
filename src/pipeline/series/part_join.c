#include "pipeline/series/part_join.h"

#include <stdlib.h>
#include <string.h>

#include "netcdf/access.h"
#include "pipeline/provenance.h"
#include "pipeline/series/part_edits.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/window_output.h"

static void describe_series(const series_plan *series, const part_list *list,
                            const char *command_line, metadata *attributes)
{
    metadata_set_text(attributes, "title", FIELDS_TITLE);
    metadata_set_text(attributes, "history", list->history ? list->history : "");
    describe_command(FIELDS_TITLE, command_line, attributes);
    metadata_set_all(attributes, &series->settings);
    double *steps = calloc(series->windows, sizeof *steps);
    attributes->failed |= !steps;
    for (size_t i = 0; steps && i < list->count; i++)
        steps[list->parts[i].window] = list->parts[i].step;
    if (steps)
        metadata_set_numbers(attributes, "step", steps, series->windows);
    free(steps);

    const currents *data = series->work->velocity.data;
    frame_range first, last;
    if (data && list->checksums &&
        window_frames_among(data->times, data->frame_count, series_window(series, 0), &first) &&
        window_frames_among(data->times, data->frame_count,
                            series_window(series, series->windows - 1), &last)) {
        frame_range frames = {first.first, last.first + last.count - first.first};
        describe_inputs(data, frames, attributes);
        describe_frames(data, list->checksums, frames, attributes);
    }
}

/* An earlier output serves many windows in a row. It may have been edited since the run began. */
static ltve_status switch_to(const series_plan *series, part_list *list, const char *path,
                             part_file *source, ltve_error *error)
{
    if (source->path == path)
        return LTVE_OK;
    part_file_close(source);
    TRY(part_file_open(series, path, &list->conflict, source, error));
    netcdf_lock();
    ltve_status status = part_require_intact_values(source, error);
    netcdf_unlock();
    return status;
}

static ltve_status copy_window(const series_plan *series, part_list *list, size_t window,
                               fields_file *file, part_file *source, seed_tally *tally,
                               ltve_error *error)
{
    TRY(fields_file_begin_window(file, series_window(series, window).start, error));
    for (size_t row = 0; row < file->layout.mesh.rows;) {
        row_range rows = {row, file->layout.mesh.rows - row};
        const series_part *part = parts_holding(list, window, &rows);
        if (!part)
            return FAIL(error, LTVE_IO,
                        "%s lacks row %zu of window %zu; all ranks must write to one shared folder",
                        series->folder, row, window + 1);
        TRY(switch_to(series, list, part->path, source, error));
        fields_place from = {source->ncid, part->path, part->index_in_file, part->rows.first};
        netcdf_lock();
        ltve_status status = fields_file_copy(file, from, rows, tally, error);
        netcdf_unlock();
        TRY(netcdf_confirm(source->ncid, status, error));
        row += rows.count;
    }
    return LTVE_OK;
}

static ltve_status join_listed(const series_plan *series, part_list *list, seed_tally *tally,
                               ltve_error *error)
{
    const stage_context *context = series->context;
    metadata attributes = {0};
    describe_series(series, list, context->command_line, &attributes);
    fields_file file;
    part_file source = {0};
    ltve_status status = fields_file_create(&file, series->output, series->layout,
                                            series->work->window.start, &attributes, error);
    for (size_t window = 0; status == LTVE_OK && window < series->windows; window++) {
        status = observer_progress(context->how.watcher, "Joining",
                                   (double)window / (double)series->windows, error);
        if (status == LTVE_OK)
            status = copy_window(series, list, window, &file, &source, tally, error);
    }
    part_file_close(&source);
    metadata_release(&attributes);
    if (status == LTVE_OK)
        status = lock_confirm(&context->lock, error);
    return output_close(&file.output, status, true, error);
}

ltve_status parts_join(const series_plan *series, seed_tally *tally, ltve_error *error)
{
    part_list list = {0};
    ltve_status status = parts_add_folder(series, series->folder, &list, error);
    if (status == LTVE_OK && series->keeps_output)
        status = parts_add_output(series, &list, error);
    if (status == LTVE_OK)
        status = join_listed(series, &list, tally, error);
    parts_release(&list);
    return status;
}
