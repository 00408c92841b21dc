#include "pipeline/series/series.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "pipeline/provenance.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_join.h"
#include "pipeline/series/part_work.h"

#define MOST_WINDOWS 1e6

/* With neither --count nor --until, as many as the data covers. */
static ltve_status count_windows(const series_plan *series, const settings *options, double *count,
                                 ltve_error *error)
{
    const study *work = series->work;
    const currents *data = work->velocity.data;
    double last_start = 0;
    *count = (double)options->count;
    if (options->count)
        return options->until.given ? FAIL(error, LTVE_USAGE, "give --count or --until, not both")
                                    : LTVE_OK;
    if (options->until.given)
        TRY(moment_resolve(options->until, work->system.calendar, "--until", &last_start, error));
    else if (data)
        last_start =
            fmax(work->window.start,
                 currents_end(data) - (work->window.steady ? 0 : fmax(work->window.duration, 0)));
    else
        return FAIL(error, LTVE_USAGE, "--every needs --count or --until");
    *count = floor((last_start - work->window.start) / series->every + 1e-9) + 1;
    if (*count < 1)
        return FAIL(error, LTVE_USAGE, "--until is before the start, %s",
                    label_time(work->system.calendar, work->window.start).text);
    return LTVE_OK;
}

static ltve_status plan_windows(series_plan *series, const settings *options, ltve_error *error)
{
    const study *work = series->work;
    series->windows = 1;
    if (!options->every.given)
        return options->count || options->until.given
                   ? FAIL(error, LTVE_USAGE, "--count and --until need --every, as in --every 1d")
                   : LTVE_OK;
    TRY(duration_resolve(options->every, work->system.calendar, "--every", &series->every, error));
    if (series->every < 0)
        return FAIL(error, LTVE_USAGE, "--every must be above zero, even for backward windows");
    double count = 0;
    TRY(count_windows(series, options, &count, error));
    if (!(count <= MOST_WINDOWS))
        return FAIL(error, LTVE_TOO_LARGE,
                    "the series would need %.3g windows, past the limit of %g", count,
                    MOST_WINDOWS);
    series->windows = (size_t)count;
    frame_range frames;
    for (size_t i = 0; work->velocity.data && i < series->windows; i++)
        if (window_frames(work->velocity.data, series_window(series, i), &frames, error) != LTVE_OK)
            return error_prefix(error, "window %zu of %zu", i + 1, series->windows);
    return LTVE_OK;
}

static size_t sum_alone(size_t value)
{
    return value;
}

static ltve_status find_verified(const series_plan *series, bool with_output,
                                 const process_team *team, const execution *how, part_list *list,
                                 ltve_error *error)
{
    TRY(parts_find(series, with_output, list, error));
    return parts_verify(series, list, team->rank, team->size, how, error);
}

/* A run begun without --resume by mistake, and then stopped, must not cost a finished series. */
static bool reclaim_output(const series_plan *series, const process_team *team,
                           const execution *how, part_list *list)
{
    ltve_error ignored;
    bool matches =
        team->sum(find_verified(series, true, team, how, list, &ignored) != LTVE_OK) == 0;
    if (!matches)
        parts_release(list);
    else if (team->rank == 0)
        part_folder_unmark(series);
    return matches;
}

/* Without --resume, parts that match are still kept, since they are what would be computed. Others
 * are thrown away, as the earlier output will be. */
static ltve_status take_stock(const series_plan *series, bool resume, const process_team *team,
                              const execution *how, part_list *list, ltve_error *error)
{
    if (resume && part_folder_is_marked(series) && reclaim_output(series, team, how, list))
        return LTVE_OK;
    ltve_status status =
        find_verified(series, resume && part_folder_extends_output(series), team, how, list, error);
    if (status != LTVE_OK && (resume || status != LTVE_BAD_INPUT))
        return status;
    bool discard = team->sum(status != LTVE_OK) > 0;
    if (discard) {
        observer_note(how->watcher, "Discarding %s, which is from other settings or inputs",
                      series->folder);
        parts_release(list);
    }
    if (discard && team->rank == 0)
        part_folder_remove(series);
    return LTVE_OK;
}

static ltve_status run_parts(const series_plan *series, bool resume, const fields_layout *layout,
                             const stage_context *context, part_list *list, stage_summary *summary,
                             ltve_error *error)
{
    static const process_team alone = {0, 1, sum_alone};
    const process_team *team = context->team ? context->team : &alone;
    TRY(take_stock(series, resume, team, &context->how, list, error));
    summary->times = series->windows;
    summary->last_start = series_window(series, series->windows - 1).start;
    summary->reused = parts_finished_windows(series, list);
    if (team->rank == 0) { /* room for the new parts, and for the joined file beside them */
        double copies = 2 * (double)series->windows - (double)summary->reused;
        if (!layout->deflate)
            TRY(require_disk(copies * fields_file_bytes(layout), series->output, error));
        TRY(part_folder_prepare(series, resume, error));
    }
    team->sum(0);
    ltve_status status = parts_compute_missing(series, list, layout, team, context, error);
    if (status != LTVE_OK) {
        part_folder_remove_if_unused(series);
        return status;
    }
    team->sum(0);
    if (team->rank != 0)
        return LTVE_OK;
    parts_release(list);
    TRY(parts_find(series, part_folder_extends_output(series), list, error));
    TRY(parts_join(series, list, layout, context, &summary->tally, error));
    part_folder_remove(series);
    return LTVE_OK;
}

ltve_status series_run(study *work, const fields_layout *layout, const stage_context *context,
                       stage_summary *summary, ltve_error *error)
{
    const settings *options = work->options;
    series_plan series = {.work = work,
                          .output = context->output,
                          .folder = text_format("%s.parts", context->output)};
    part_list list = {0};
    ltve_status status = series.folder ? plan_windows(&series, options, error) : FAIL_MEMORY(error);
    describe_study(work, &series.settings);
    describe_fields(layout->plan, options, &series.settings);
    metadata_set_number(&series.settings, "every", series.every);
    if (status == LTVE_OK)
        status = run_parts(&series, options->resume, layout, context, &list, summary, error);
    parts_release(&list);
    metadata_release(&series.settings);
    free(series.folder);
    return status;
}
