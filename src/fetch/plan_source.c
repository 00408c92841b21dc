/* From a source, dates and a domain to a list of files. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fetch/file_name.h"
#include "fetch/plan.h"
#include "grid/frame_times.h"

#define SKIPPED_FRAME 1.5 /* intervals; frames further apart than this have one missing */

static label day_of(double time)
{
    return label_time(CALENDAR_STANDARD, floor(time / SECONDS_PER_DAY) * SECONDS_PER_DAY);
}

static ltve_status fail_uncovered(const data_source *source, const double *times, size_t count,
                                  time_span window, ltve_error *error)
{
    label from = label_time(CALENDAR_STANDARD, window.earlier);
    label to = label_time(CALENDAR_STANDARD, window.later);
    if (count == 0)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no data from %s to %s; %s", source->name,
                    from.text, to.text, source->elsewhere);
    if (source->lists_all)
        return FAIL(error, LTVE_BAD_INPUT, "%s holds %s to %s, which does not cover %s to %s; %s",
                    source->name, day_of(times[0]).text, day_of(times[count - 1]).text, from.text,
                    to.text, source->elsewhere);
    double missing = times[0] > window.earlier
                         ? window.earlier
                         : fmax(window.earlier, times[count - 1] + source->interval);
    return FAIL(error, LTVE_BAD_INPUT, "%s has no data for %s, which %s to %s needs; %s",
                source->name, day_of(missing).text, from.text, to.text, source->elsewhere);
}

static ltve_status require_no_gap(const data_source *source, const double *times, frame_range range,
                                  ltve_error *error)
{
    for (size_t i = range.first + 1; i < range.first + range.count; i++) {
        if (times[i] - times[i - 1] <= SKIPPED_FRAME * source->interval)
            continue;
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s has no data for %s: it skips from %s to %s; choose other dates, or pass "
                    "--allow-gaps to fetch the rest",
                    source->name, day_of(times[i - 1] + source->interval).text,
                    day_of(times[i - 1]).text, day_of(times[i]).text);
    }
    return LTVE_OK;
}

static ltve_status choose_frames(const data_source *source, const granule_list *list,
                                 time_span window, bool allow_gaps, frame_range *range,
                                 ltve_error *error)
{
    double *times = calloc(list->count + 1, sizeof *times);
    if (!times)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < list->count; i++)
        times[i] = list->items[i].time;
    ltve_status status = LTVE_OK;
    if (list->count == 0 ||
        !frames_covering(times, list->count, window.earlier, window.later, 0, range))
        status = fail_uncovered(source, times, list->count, window, error);
    else if (!allow_gaps)
        status = require_no_gap(source, times, *range, error);
    if (status == LTVE_OK)
        frames_covering(times, list->count, window.earlier, window.later, SPLINE_MARGIN_FRAMES,
                        range);
    free(times);
    return status;
}

static ltve_status add_whole(fetch_plan *plan, const granule *frame, ltve_error *error)
{
    planned_file *file = NULL;
    TRY(plan_add(plan, &file, error));
    *file = (planned_file){.name = strdup(frame->name),
                           .urls = {strdup(frame->url)},
                           .bytes = frame->bytes,
                           .rough_bytes = frame->rough_bytes,
                           .sum = frame->sum};
    return file->name && file->urls[0] ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status add_subset(fetch_plan *plan, const granule *frame, ltve_error *error)
{
    if (!frame->subset_url)
        return FAIL(error, LTVE_NETWORK,
                    "the catalogue has no OPeNDAP link for %s; leave out --domain to fetch whole "
                    "files",
                    frame->name);
    planned_file *file = NULL;
    TRY(plan_add(plan, &file, error));
    file->rough_bytes = subset_bytes(&plan->subset);
    file->name = text_format("%s%s%s.nc", plan->source->file_prefix,
                             file_name_day(frame->time).text, subset_tag(&plan->subset).text);
    for (size_t i = 0; i < plan->subset.piece_count; i++) {
        file->urls[i] = plan->source->subset_request(frame, plan->subset.pieces[i]);
        if (!file->urls[i])
            return FAIL_MEMORY(error);
    }
    return file->name ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status add_frames(fetch_plan *plan, granule_list *list, time_span window,
                              bool allow_gaps, ltve_error *error)
{
    frame_range range = {0};
    granules_sort(list);
    TRY(choose_frames(plan->source, list, window, allow_gaps, &range, error));
    for (size_t i = range.first; i < range.first + range.count; i++)
        TRY((plan->subset.piece_count ? add_subset : add_whole)(plan, &list->items[i], error));
    return LTVE_OK;
}

ltve_status plan_from_source(http_client *client, const data_source *source, time_span window,
                             optional_box domain, bool allow_gaps, fetch_plan *plan,
                             ltve_error *error)
{
    plan->source = source;
    const box globe = {0, 360, -90, 90};
    if (domain.given || !source->has_whole_files)
        TRY(subset_around(source->grid, domain.given ? domain.value : globe, &plan->subset, error));
    double reach = (SPLINE_MARGIN_FRAMES + 1) * source->interval;
    time_span wanted = {window.earlier - reach, window.later + reach};
    granule_list list = {0};
    ltve_status status = source->list_granules(source, client, wanted, &list, error);
    if (status == LTVE_OK)
        status = add_frames(plan, &list, window, allow_gaps, error);
    granules_release(&list);
    return status;
}
