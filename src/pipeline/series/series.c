#include "pipeline/series/series.h"

#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "pipeline/provenance.h"
#include "pipeline/series/outputs.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_join.h"
#include "pipeline/series/part_work.h"
#include "pipeline/series/stock.h"

static size_t sum_alone(size_t value)
{
    return value;
}

static const process_team alone = {0, 1, sum_alone};

/* What is left to do, the same on every rank. */
typedef struct {
    size_t *files, count; /* those that must be joined */
    size_t each;          /* so many of the first fall to each rank alone */
    size_t windows, records, largest_file;
} backlog;

static ltve_status find_backlog(const series_plan *series, const part_list *kept, backlog *left,
                                ltve_error *error)
{
    const schedule *times = &series->times;
    if (!(left->files = calloc(times->files, sizeof *left->files)))
        return FAIL_MEMORY(error);
    for (size_t file = 0; file < times->files; file++) {
        /* The last is always written, so that its history records this run. */
        if (file + 1 < times->files && output_is_joined(series, kept, file))
            continue;
        left->files[left->count++] = file;
        index_range records = file_records(times, file);
        if (records.end - records.first > left->largest_file)
            left->largest_file = records.end - records.first;
        for (size_t record = records.first; record < records.end; record++) {
            size_t missing =
                record_windows(times, record).end - parts_next_window(series, kept, record);
            left->windows += missing;
            left->records += missing > 0;
        }
    }
    left->each = left->count / series->team->size;
    return LTVE_OK;
}

/* For the new parts, and for each joined file that is being written beside them. */
static ltve_status require_room(const series_plan *series, const backlog *left, ltve_error *error)
{
    size_t joined = left->largest_file * smaller_size(left->count, series->team->size);
    if (series->team->rank > 0 || series->layout->deflate)
        return LTVE_OK;
    return require_disk((double)(left->records + joined) * fields_file_bytes(series->layout),
                        series->folder, error);
}

/* Each rank computes and joins a run of whole files. The few left over are computed by all ranks
 * together, and then joined side by side. */
static ltve_status write_files(part_worker *worker, const backlog *left, seed_tally *tally,
                               ltve_error *error)
{
    const series_plan *series = worker->series;
    const process_team *team = series->team;
    for (size_t i = team->rank * left->each; i < (team->rank + 1) * left->each; i++) {
        TRY(parts_compute(worker, &left->files[i], 1, &alone, error));
        TRY(parts_join(series, left->files[i], tally, error));
    }
    size_t shared = left->each * team->size;
    TRY(parts_compute(worker, left->files + shared, left->count - shared, team, error));
    team->sum(0);
    if (shared + team->rank < left->count)
        TRY(parts_join(series, left->files[shared + team->rank], tally, error));
    return LTVE_OK;
}

static ltve_status finish_backlog(const series_plan *series, const part_list *kept, backlog *left,
                                  stage_summary *summary, ltve_error *error)
{
    TRY(find_backlog(series, kept, left, error));
    summary->times = series->times.windows;
    summary->last_start = schedule_window(&series->times, summary->times - 1).start;
    summary->reused = summary->times - left->windows;
    TRY(require_room(series, left, error));
    part_worker worker;
    ltve_status status = part_worker_init(&worker, series, kept, left->windows, error);
    if (status == LTVE_OK)
        status = write_files(&worker, left, &summary->tally, error);
    part_worker_release(&worker);
    return status;
}

static void sum_tallies(const process_team *team, seed_tally *tally)
{
    size_t counts[sizeof *tally / sizeof(size_t)];
    memcpy(counts, tally, sizeof counts);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        counts[i] = team->sum(counts[i]);
    memcpy(tally, counts, sizeof counts);
}

static ltve_status run_parts(series_plan *series, stage_summary *summary, ltve_error *error)
{
    part_list kept = {0};
    backlog left = {0};
    ltve_status status = take_stock(series, &kept, error);
    if (status == LTVE_OK &&
        (status = finish_backlog(series, &kept, &left, summary, error)) != LTVE_OK)
        part_folder_remove_if_unused(series);
    parts_release(&kept);
    free(left.files);
    TRY(status);
    sum_tallies(series->team, &summary->tally); /* which waits for every join */
    if (series->team->rank != 0)
        return LTVE_OK;
    TRY(outputs_install(series, error));
    part_folder_remove(series);
    if (series->times.average)
        observer_note(series->context->how.watcher, "Averaged over %zu period%s",
                      series->times.records, series->times.records == 1 ? "" : "s");
    return LTVE_OK;
}

ltve_status series_run(study *work, const fields_layout *layout, const stage_context *context,
                       stage_summary *summary, ltve_error *error)
{
    const settings *options = work->options;
    fields_layout records = *layout;
    records.averaged = options->average != NULL;
    series_plan series = {.work = work,
                          .layout = &records,
                          .context = context,
                          .team = context->team ? context->team : &alone,
                          .output = context->output};
    ltve_status status = schedule_plan(&series.times, work, error);
    if (status == LTVE_OK)
        status = outputs_name_folder(&series, error);
    describe_study(work, &series.settings);
    describe_fields(layout->plan, options, &series.settings);
    metadata_set_number(&series.settings, "every", series.times.every);
    if (options->average)
        metadata_set_number(&series.settings, "keep_flagged", options->average_flagged);
    if (status == LTVE_OK)
        status = series.settings.failed ? FAIL_MEMORY(error) : run_parts(&series, summary, error);
    metadata_release(&series.settings);
    schedule_release(&series.times);
    free(series.folder);
    return status;
}
