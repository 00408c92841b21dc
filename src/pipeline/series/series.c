#include "pipeline/series/series.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "pipeline/provenance.h"
#include "pipeline/series/part_folder.h"
#include "pipeline/series/part_join.h"
#include "pipeline/series/part_work.h"
#include "pipeline/series/stock.h"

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

static ltve_status compute_missing(const series_plan *series, const part_list *kept,
                                   stage_summary *summary, ltve_error *error)
{
    summary->times = series->windows;
    summary->last_start = series_window(series, series->windows - 1).start;
    summary->reused = parts_finished_windows(series, kept);
    /* Room for the new parts, and for the joined file beside them. */
    double copies = 2 * (double)series->windows - (double)summary->reused;
    if (series->team->rank == 0 && !series->layout->deflate)
        TRY(require_disk(copies * fields_file_bytes(series->layout), series->output, error));
    return parts_compute_missing(series, kept, error);
}

static ltve_status run_parts(series_plan *series, stage_summary *summary, ltve_error *error)
{
    part_list kept = {0};
    ltve_status status = take_stock(series, &kept, error);
    if (status == LTVE_OK && (status = compute_missing(series, &kept, summary, error)) != LTVE_OK)
        part_folder_remove_if_unused(series);
    parts_release(&kept);
    TRY(status);
    series->team->sum(0);
    if (series->team->rank != 0)
        return LTVE_OK;
    TRY(parts_join(series, &summary->tally, error));
    part_folder_remove(series);
    return LTVE_OK;
}

ltve_status series_run(study *work, const fields_layout *layout, const stage_context *context,
                       stage_summary *summary, ltve_error *error)
{
    static const process_team alone = {0, 1, sum_alone};
    const settings *options = work->options;
    char *target = NULL;
    TRY(follow_links(context->output, &target, error));
    series_plan series = {.work = work,
                          .layout = layout,
                          .context = context,
                          .team = context->team ? context->team : &alone,
                          .output = context->output,
                          .folder = text_format("%s.parts", target)};
    free(target);
    ltve_status status = series.folder ? plan_windows(&series, options, error) : FAIL_MEMORY(error);
    describe_study(work, &series.settings);
    describe_fields(layout->plan, options, &series.settings);
    metadata_set_number(&series.settings, "every", series.every);
    if (status == LTVE_OK)
        status = series.settings.failed ? FAIL_MEMORY(error) : run_parts(&series, summary, error);
    metadata_release(&series.settings);
    free(series.folder);
    return status;
}
