#include "pipeline/series/part_work.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/provenance.h"
#include "pipeline/series/part_frames.h"
#include "pipeline/window_output.h"

/* Ranks take bands in turn, and several each, because land makes some bands cheaper than others.
 * A band is also the most work that a kill can cost. */
enum { BANDS_PER_RANK = 4, FEWEST_BAND_ROWS = 16 };
#define MOST_BAND_SEEDS 2e7

/* The first rows at or after `row` that no part holds; a count of 0 if there are none. */
static row_range next_gap(const series_plan *series, const part_list *finished, size_t window,
                          size_t row)
{
    size_t end = series->layout->mesh.rows;
    row_range rows = {row, end - row};
    while (rows.count && parts_holding(finished, window, &rows))
        rows = (row_range){rows.first + rows.count, end - rows.first - rows.count};
    return rows;
}

size_t parts_finished_windows(const series_plan *series, const part_list *finished)
{
    size_t count = 0;
    for (size_t window = 0; window < series->windows; window++)
        count += next_gap(series, finished, window, 0).count == 0;
    return count;
}

typedef struct {
    const series_plan *series;
    const part_list *finished;
    execution how;      /* reports a part's progress as the whole's */
    double done, total; /* windows */
    double part_share;  /* of a window; 0 while frames are being read */
} part_worker;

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

static ltve_status write_part(part_worker *worker, size_t window, row_range rows,
                              track_source *tracks, const window_record *record, ltve_error *error)
{
    const series_plan *series = worker->series;
    TRY(lock_confirm(&series->context->lock, error));
    fields_layout layout = *series->layout;
    layout.rows = rows;
    metadata attributes = {0};
    describe_command(FIELDS_TITLE, worker->series->context->command_line, &attributes);
    metadata_set_all(&attributes, &series->settings);
    metadata_set_number(&attributes, "first_window", (double)window);
    metadata_set_number(&attributes, "first_row", (double)rows.first);
    metadata_set_number(&attributes, "step", record->step);
    describe_frames(series->work->velocity.data, series->work->cache.checksums, record->frames,
                    &attributes);
    char *path =
        text_format("%s/" PART_PREFIX "%06zu-row-%06zu.nc", series->folder, window, rows.first);
    seed_tally ignored = {0};
    worker->part_share = (double)rows.count / (double)layout.mesh.rows;
    ltve_status status =
        path ? write_window(path, tracks, &layout, &attributes, true, &worker->how, &ignored, error)
             : FAIL_MEMORY(error);
    worker->done += worker->part_share;
    worker->part_share = 0;
    free(path);
    metadata_release(&attributes);
    return status;
}

/* Cuts the window's missing rows into bands, and computes every `sharers`th from the `turn`th. */
static ltve_status compute_window(part_worker *worker, size_t window, size_t turn, size_t sharers,
                                  bool more_to_come, ltve_error *error)
{
    const series_plan *series = worker->series;
    const seed_mesh *mesh = &series->layout->mesh;
    double bands = fmax(sharers > 1 ? (double)(BANDS_PER_RANK * sharers) : 1,
                        ceil((double)mesh->columns * (double)mesh->rows / MOST_BAND_SEEDS));
    size_t band_rows = (size_t)fmax(ceil((double)mesh->rows / bands), FEWEST_BAND_ROWS);
    track_source *tracks = NULL;
    window_record record = {0};
    ltve_status status = LTVE_OK;
    row_range rows = next_gap(series, worker->finished, window, 0);
    for (size_t band = 0; rows.count && status == LTVE_OK; band++) {
        rows.count = smaller_size(rows.count, band_rows);
        if (band % sharers == turn && !tracks)
            status = study_tracks(series->work, series_window(series, window).start, more_to_come,
                                  &worker->how, &tracks, &record, error);
        if (band % sharers == turn && status == LTVE_OK)
            status = write_part(worker, window, rows, tracks, &record, error);
        rows = next_gap(series, worker->finished, window, rows.first + rows.count);
    }
    if (tracks)
        tracks->close(tracks);
    return status;
}

/* Each rank takes a run of whole windows, which share most of their frames. The few left over are
 * then shared by bands, with a group of ranks on each. */
ltve_status parts_compute_missing(const series_plan *series, const part_list *finished,
                                  ltve_error *error)
{
    const process_team *team = series->team;
    size_t missing = series->windows - parts_finished_windows(series, finished);
    size_t each = missing / team->size, left_over = missing % team->size;
    part_worker worker = {
        series, finished, series->context->how, 0, (double)missing / (double)team->size, 0};
    const observer whole = {report_whole, NULL, &worker};
    worker.how.watcher = &whole;
    for (size_t window = 0, place = 0; window < series->windows; window++) {
        if (next_gap(series, finished, window, 0).count == 0)
            continue;
        if (place < each * team->size) {
            if (place / each == team->rank)
                TRY(compute_window(&worker, window, 0, 1, (place + 1) % each != 0, error));
        } else if (left_over && team->rank % left_over == place - each * team->size) {
            size_t sharers = divide_up(team->size - team->rank % left_over, left_over);
            TRY(compute_window(&worker, window, team->rank / left_over, sharers, false, error));
        }
        place++;
    }
    return LTVE_OK;
}
