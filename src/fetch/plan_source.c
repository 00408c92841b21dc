/* From a source, dates and a domain to a list of files. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fetch/coverage.h"
#include "fetch/folder.h"
#include "settings/latest.h"

#define WIDE_SEARCH (366 * SECONDS_PER_DAY) /* on each side, for what lies round a gap */

typedef struct {
    http_client *client;
    const settings *options;
    const observer *watcher;
    fetch_plan *plan;
    granule_list in_folder;
    granule_list frames; /* the server's, and the folder's good ones */
    double *times;       /* theirs, followed by as much scratch */
    frame_range taken;
    coverage held;
} planning;

static ltve_status add_subset(fetch_plan *plan, const granule *frame, planned_file *file,
                              ltve_error *error)
{
    const product *wanted = &plan->wanted;
    if (wanted->source->has_whole_files && !frame->subset_url)
        return FAIL(error, LTVE_NETWORK,
                    "the catalogue has no OPeNDAP link for %s; leave out --domain to fetch whole "
                    "files",
                    frame->name);
    file->rough_bytes = (double)(sizeof(double) * wanted->variables.count *
                                 subset_columns(&plan->subset) * subset_rows(&plan->subset));
    for (size_t i = 0; i < plan->subset.piece_count; i++)
        if (!(file->urls[i] =
                  wanted->source->subset_request(wanted, frame, plan->subset.pieces[i])))
            return FAIL_MEMORY(error);
    return LTVE_OK;
}

static ltve_status add_frame(fetch_plan *plan, const granule *frame, ltve_error *error)
{
    planned_file *file = NULL;
    TRY(plan_add(plan, &file, error));
    bool whole = plan->subset.piece_count == 0;
    file->time = frame->time;
    file->name =
        whole ? strdup(frame->name) : product_file_name(&plan->wanted, &plan->subset, frame->time);
    if (!file->name)
        return FAIL_MEMORY(error);
    if (frame->unlisted)
        return LTVE_OK;
    if (!whole)
        return add_subset(plan, frame, file, error);
    file->bytes = frame->bytes;
    file->rough_bytes = frame->rough_bytes;
    file->sum = frame->sum;
    return (file->urls[0] = strdup(frame->url)) ? LTVE_OK : FAIL_MEMORY(error);
}

/* A server may have dropped frames that the folder still holds, and `run` will see those too. */
static ltve_status merge_folder(planning *work, ltve_error *error)
{
    granules_sort(&work->frames);
    size_t listed = work->frames.count;
    for (size_t i = 0; i < work->in_folder.count; i++) {
        const granule *file = &work->in_folder.items[i];
        granule *frame = granule_at(work->frames.items, listed, file->time);
        if (!frame && file->state == COPY_GOOD) {
            TRY(granules_add(&work->frames, &frame, error));
            *frame = (granule){.time = file->time, .name = strdup(file->name), .unlisted = true};
            if (!frame->name)
                return FAIL_MEMORY(error);
        }
        if (frame)
            frame->state = file->state;
    }
    granules_sort(&work->frames);
    return LTVE_OK;
}

static bool is_taken(const planning *work, size_t index)
{
    return (index >= work->taken.first && index < work->taken.first + work->taken.count) ||
           work->frames.items[index].state == COPY_BAD;
}

static ltve_status measure_coverage(planning *work, ltve_error *error)
{
    size_t count = work->frames.count, kept = 0;
    free(work->times);
    double *times = work->times = calloc(2 * count + 1, sizeof *times);
    if (!times)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        times[i] = work->frames.items[i].time;
    coverage *held = &work->held;
    frames_covering(times, count, held->asked.span.earlier, held->asked.span.later,
                    SPLINE_MARGIN_FRAMES, &work->taken);
    for (size_t i = 0; i < count; i++)
        if (is_taken(work, i) || work->frames.items[i].state == COPY_GOOD)
            times[count + kept++] = times[i];
    held->times = times;
    held->count = count;
    held->interval = source_interval(held->wanted->source, times, count);
    held->run_interval = usual_interval(times + count, kept);
    return LTVE_OK;
}

/* Lists the frames within `reach` s of the period, and as far as any bad file of the folder. */
static ltve_status list_around(planning *work, double reach, ltve_error *error)
{
    const product *wanted = &work->plan->wanted;
    time_span span = {work->held.asked.span.earlier - reach, work->held.asked.span.later + reach};
    for (size_t i = 0; i < work->in_folder.count; i++) {
        const granule *file = &work->in_folder.items[i];
        if (file->state == COPY_BAD)
            span = (time_span){fmin(span.earlier, file->time), fmax(span.later, file->time)};
    }
    granules_release(&work->frames);
    TRY(wanted->source->list_granules(wanted, work->client, span, &work->frames, error));
    return merge_folder(work, error);
}

static ltve_status settle_latest(planning *work, ltve_error *error)
{
    const product *wanted = &work->plan->wanted;
    if (wanted->source->list_newest) {
        TRY(wanted->source->list_newest(wanted, work->client, &work->frames, error));
        TRY(merge_folder(work, error));
    }
    if (work->frames.count == 0)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no data at all just now; try again later",
                    wanted->name);
    double newest = work->frames.items[work->frames.count - 1].time;
    observer_note(work->watcher, "The latest frame of %s is of %s", wanted->name,
                  label_time(CALENDAR_STANDARD, newest).text);
    return period_resolve(work->options, newest, &work->held.asked, error);
}

static ltve_status find_frames(planning *work, ltve_error *error)
{
    const data_source *source = work->plan->wanted.source;
    bool lists_all = !source->list_newest;
    if (lists_all)
        TRY(list_around(work, 0, error));
    if (asks_for_latest(work->options))
        TRY(settle_latest(work, error));
    if (!lists_all)
        TRY(list_around(work, (SPLINE_MARGIN_FRAMES + 1) * source->interval, error));
    TRY(measure_coverage(work, error));
    if (lists_all || coverage_is_complete(&work->held))
        return LTVE_OK;
    TRY(list_around(work, WIDE_SEARCH, error));
    return measure_coverage(work, error);
}

static ltve_status add_frames(planning *work, const char *folder, ltve_error *error)
{
    fetch_plan *plan = work->plan;
    if (folder)
        TRY(folder_list_frames(folder, &plan->wanted, work->watcher, &work->in_folder, error));
    TRY(find_frames(work, error));
    TRY(coverage_judge(&work->held, work->options->allow_gaps, work->watcher, &plan->verdict,
                       error));
    for (size_t i = 0; i < work->in_folder.count; i++) {
        const granule *file = &work->in_folder.items[i];
        if (!granule_at(work->frames.items, work->frames.count, file->time))
            observer_note(work->watcher,
                          "%s/%s is not the frame that its name says, and the server has no such "
                          "frame; remove it",
                          folder, file->name);
    }
    for (size_t i = 0; i < work->frames.count; i++)
        if (is_taken(work, i))
            TRY(add_frame(plan, &work->frames.items[i], error));
    return LTVE_OK;
}

ltve_status plan_from_source(http_client *client, const data_source *source,
                             const settings *options, const char *folder, const observer *watcher,
                             fetch_plan *plan, ltve_error *error)
{
    planning work = {.client = client,
                     .options = options,
                     .watcher = watcher,
                     .plan = plan,
                     .held.wanted = &plan->wanted};
    box domain = {0, 360, -90, 90};
    TRY(period_resolve(options, INFINITY, &work.held.asked, error));
    if (options->domain.given)
        TRY(box_resolve(options->domain.value, SPACE_SPHERE, "--domain", &domain, error));
    TRY(product_open(source, client, options, &plan->wanted, error));
    if (options->domain.given || !source->has_whole_files)
        TRY(subset_around(&plan->wanted.grid, domain, &plan->subset, error));
    ltve_status status = add_frames(&work, folder, error);
    granules_release(&work.in_folder);
    granules_release(&work.frames);
    free(work.times);
    return status;
}
