#include "pipeline/series/part_work.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "pipeline/provenance.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/window_output.h"
#include "store/averages.h"

/* Ranks take bands in turn, and several each, because land makes some bands cheaper than others.
 * A band is also the most work that a kill can cost. */
enum { BANDS_PER_RANK = 4, FEWEST_BAND_ROWS = 16 };
#define MOST_BAND_SEEDS 2e7

/* Rows of a record that this rank computes, and the part that holds their windows so far. */
typedef struct {
    row_range rows;
    series_part so_far; /* its path is NULL if there is none */
    char *path;
} band;

typedef struct {
    band *items;
    size_t count, capacity;
} band_list;

static bool report_whole(void *context, const char *task, double fraction)
{
    (void)task;
    const part_worker *worker = context;
    ltve_error ignored;
    return observer_progress(
               worker->series->context->how.watcher, "Computing fields",
               fmin((worker->done + fraction * worker->part_share) / worker->total, 1),
               &ignored) == LTVE_OK;
}

ltve_status part_worker_init(part_worker *worker, const series_plan *series, const part_list *kept,
                             size_t windows, ltve_error *error)
{
    *worker = (part_worker){.series = series,
                            .kept = kept,
                            .steps = calloc(series->times.windows, sizeof(double)),
                            .whole = {report_whole, NULL, worker},
                            .how = series->context->how,
                            .total = (double)windows / (double)series->team->size};
    worker->how.watcher = &worker->whole;
    if (!worker->steps)
        return FAIL_MEMORY(error);
    /* A period's part vouches for its earlier windows too, whose frames another rank checked. */
    for (size_t i = 0; kept->steps && i < series->times.windows; i++)
        worker->steps[i] = kept->steps[i];
    checksums_adopt(series, kept->checksums);
    return LTVE_OK;
}

void part_worker_release(part_worker *worker)
{
    free(worker->steps);
}

static ltve_status fill_part(const part_worker *worker, const band *part, track_source *tracks,
                             fields_file *file, ltve_error *error)
{
    const series_plan *series = worker->series;
    const series_part *so_far = &part->so_far;
    TRY(fields_file_begin_record(file, schedule_times(&series->times, so_far->record), error));
    series_conflict unused = CONFLICT_NONE;
    part_file earlier = {0};
    ltve_status status = so_far->path
                             ? part_file_open_intact(series, so_far->path, &unused, &earlier, error)
                             : LTVE_OK;
    averager sums = {file,
                     {earlier.ncid, so_far->path, so_far->index_in_file, so_far->rows.first},
                     series->work->options->average_flagged};
    field_sink sink = file->layout.averaged ? averager_sink(&sums) : fields_file_sink(file);
    seed_tally ignored = {0};
    if (status == LTVE_OK)
        status = compute_layout(tracks, &file->layout, sink, &worker->how, &ignored, error);
    part_file_close(&earlier);
    return status == LTVE_OK ? lock_confirm(&series->context->lock, error) : status;
}

/* Adds the band's next window, whose trajectories are `tracks`. */
static ltve_status advance_band(part_worker *worker, band *part, track_source *tracks,
                                const window_record *used, ltve_error *error)
{
    const series_plan *series = worker->series;
    size_t record = part->so_far.record;
    index_range all = record_windows(&series->times, record);
    index_range windows = {all.first, part->so_far.next_window + 1};
    fields_layout layout = *series->layout;
    layout.rows = part->rows;
    layout.deflate = windows.end == all.end ? layout.deflate : 0; /* it is soon replaced */
    metadata attributes = {0};
    describe_command(FIELDS_TITLE, series->context->command_line, &attributes);
    describe_windows(series, windows, worker->steps, NULL, &attributes);
    describe_method(used->method, used->precision, &attributes);
    metadata_set_number(&attributes, "first_window", (double)windows.first);
    metadata_set_number(&attributes, "first_row", (double)part->rows.first);
    fields_file file;
    ltve_status status = fields_file_create(&file, part->path, &layout,
                                            schedule_times(&series->times, 0), &attributes, error);
    metadata_release(&attributes);
    worker->part_share = (double)part->rows.count / (double)layout.mesh.rows;
    if (status == LTVE_OK)
        status = fill_part(worker, part, tracks, &file, error);
    worker->done += worker->part_share;
    worker->part_share = 0;
    part->so_far = (series_part){record, windows.end, part->rows, part->path, 0};
    return output_close(&file.output, status, true, error);
}

static ltve_status compute_window(part_worker *worker, size_t window, band_list *bands,
                                  ltve_error *error)
{
    const series_plan *series = worker->series;
    track_source *tracks = NULL;
    window_record used = {0};
    ltve_status status = LTVE_OK;
    for (size_t i = 0; status == LTVE_OK && i < bands->count; i++) {
        if (bands->items[i].so_far.next_window != window)
            continue;
        if (!tracks)
            status = study_tracks(series->work, schedule_window(&series->times, window).start,
                                  &worker->how, &tracks, &used, error);
        worker->steps[window] = used.step;
        if (status == LTVE_OK)
            status = advance_band(worker, &bands->items[i], tracks, &used, error);
    }
    if (tracks)
        tracks->close(tracks);
    return status;
}

/* Cuts a record's unfinished rows into bands, and takes every `sharers`th from the `turn`th. */
static ltve_status choose_bands(const part_worker *worker, size_t record, size_t turn,
                                size_t sharers, band_list *own, ltve_error *error)
{
    const series_plan *series = worker->series;
    const seed_mesh *mesh = &series->layout->mesh;
    index_range windows = record_windows(&series->times, record);
    double bands = fmax(sharers > 1 ? (double)(BANDS_PER_RANK * sharers) : 1,
                        ceil((double)mesh->columns * (double)mesh->rows / MOST_BAND_SEEDS));
    size_t most_rows = (size_t)fmax(ceil((double)mesh->rows / bands), FEWEST_BAND_ROWS), count = 0;
    for (row_range rows = {0, mesh->rows}; rows.count; rows = rows_after(rows, mesh->rows)) {
        const series_part *part = parts_holding(worker->kept, record, &rows);
        if (part && part->next_window == windows.end)
            continue;
        rows.count = smaller_size(rows.count, most_rows);
        if (count++ % sharers != turn)
            continue;
        if (!ARRAY_RESERVE(own->items, own->capacity, own->count + 1))
            return FAIL_MEMORY(error);
        series_part none = {.record = record, .next_window = windows.first};
        own->items[own->count] = (band){rows, part ? *part : none, part_path(series, record, rows)};
        if (!own->items[own->count++].path)
            return FAIL_MEMORY(error);
    }
    return LTVE_OK;
}

/* Each seed's windows are added in order, so statistics depend on neither ranks nor kills. */
static ltve_status compute_record(part_worker *worker, size_t record, size_t turn, size_t sharers,
                                  ltve_error *error)
{
    band_list bands = {0};
    index_range windows = record_windows(&worker->series->times, record);
    ltve_status status = choose_bands(worker, record, turn, sharers, &bands, error);
    for (size_t window = windows.first; status == LTVE_OK && window < windows.end; window++)
        status = compute_window(worker, window, &bands, error);
    for (size_t i = 0; i < bands.count; i++)
        free(bands.items[i].path);
    free(bands.items);
    return status;
}

/* Each rank takes a run of whole records, which share most of their frames. The few left over are
 * then shared by bands, with a group of ranks on each. */
static ltve_status share_records(part_worker *worker, const size_t *records, size_t count,
                                 const process_team *team, ltve_error *error)
{
    size_t each = count / team->size, left_over = count % team->size;
    for (size_t i = team->rank * each; i < (team->rank + 1) * each; i++)
        TRY(compute_record(worker, records[i], 0, 1, error));
    if (!left_over)
        return LTVE_OK;
    size_t group = team->rank % left_over;
    return compute_record(worker, records[count - left_over + group], team->rank / left_over,
                          divide_up(team->size - group, left_over), error);
}

ltve_status parts_compute(part_worker *worker, const size_t *files, size_t count,
                          const process_team *team, ltve_error *error)
{
    const series_plan *series = worker->series;
    size_t *unfinished = calloc(series->times.records, sizeof *unfinished), found = 0;
    if (!unfinished)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++) {
        index_range records = file_records(&series->times, files[i]);
        for (size_t record = records.first; record < records.end; record++)
            if (parts_next_window(series, worker->kept, record) <
                record_windows(&series->times, record).end)
                unfinished[found++] = record;
    }
    ltve_status status = share_records(worker, unfinished, found, team, error);
    free(unfinished);
    return status;
}
