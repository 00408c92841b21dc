#include "pipeline/series/part_join.h"

#include <stdlib.h>
#include <string.h>

#include "netcdf/access.h"
#include "pipeline/provenance.h"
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
    if (data &&
        window_frames_among(data->times, data->frame_count, series_window(series, 0), &first) &&
        window_frames_among(data->times, data->frame_count,
                            series_window(series, series->windows - 1), &last)) {
        frame_range frames = {first.first, last.first + last.count - first.first};
        describe_inputs(data, frames, attributes);
        describe_frames(data, list->checksums, frames, attributes);
    }
}

/* The file being copied from; an earlier output serves many windows in a row. */
typedef struct {
    const char *path;
    int ncid;
} open_part;

static ltve_status switch_to(open_part *source, const char *path, ltve_error *error)
{
    if (source->path && path && strcmp(source->path, path) == 0)
        return LTVE_OK;
    if (source->path)
        netcdf_close(source->ncid);
    source->path = NULL;
    if (path)
        TRY(netcdf_open(path, &source->ncid, error));
    source->path = path;
    return LTVE_OK;
}

static ltve_status copy_window(const series_plan *series, const part_list *list, size_t window,
                               fields_file *file, open_part *source, seed_tally *tally,
                               ltve_error *error)
{
    TRY(fields_file_begin_window(file, series_window(series, window).start, error));
    for (size_t row = 0; row < file->layout.mesh.rows;) {
        const series_part *part = parts_next(list, window, row);
        if (!part || part->rows.first != row)
            return FAIL(error, LTVE_IO,
                        "%s lacks row %zu of window %zu; all ranks must write to one shared folder",
                        series->folder, row, window + 1);
        TRY(switch_to(source, part->path, error));
        netcdf_lock();
        ltve_status status = fields_file_copy(file, source->ncid, part->path, part->index_in_file,
                                              part->rows, tally, error);
        netcdf_unlock();
        TRY(status);
        row += part->rows.count;
    }
    return LTVE_OK;
}

ltve_status parts_join(const series_plan *series, const part_list *list,
                       const fields_layout *layout, const stage_context *context, seed_tally *tally,
                       ltve_error *error)
{
    metadata attributes = {0};
    describe_series(series, list, context->command_line, &attributes);
    fields_file file;
    open_part source = {0};
    ltve_status status = fields_file_create(&file, series->output, layout,
                                            series->work->window.start, &attributes, error);
    for (size_t window = 0; status == LTVE_OK && window < series->windows; window++) {
        status = observer_progress(context->how.watcher, "Joining",
                                   (double)window / (double)series->windows, error);
        if (status == LTVE_OK)
            status = copy_window(series, list, window, &file, &source, tally, error);
    }
    switch_to(&source, NULL, error);
    metadata_release(&attributes);
    return output_close(&file.output, status, true, error);
}
