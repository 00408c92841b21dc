#include "pipeline/series/schedule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_WINDOWS 1e6

/* With neither --count nor --until, as many as the data covers. */
static ltve_status count_windows(const schedule *plan, const study *work, double *count,
                                 ltve_error *error)
{
    const settings *options = work->options;
    const currents *data = work->velocity.data;
    double last_start = 0;
    *count = (double)options->count;
    if (options->count)
        return options->until.given ? FAIL(error, LTVE_USAGE, "give --count or --until, not both")
                                    : LTVE_OK;
    if (options->until.given && !(options->until.is_latest && data))
        TRY(moment_resolve(options->until, work->system.calendar, "--until", &last_start, error));
    else if (data)
        last_start =
            fmax(work->window.start,
                 currents_end(data) - (work->window.steady ? 0 : fmax(work->window.duration, 0)));
    else
        return FAIL(error, LTVE_USAGE, "--every needs --count or --until");
    *count = floor((last_start - work->window.start) / plan->every + 1e-9) + 1;
    if (*count < 1)
        return FAIL(error, LTVE_USAGE, "--until is before the start, %s",
                    label_time(work->system.calendar, work->window.start).text);
    return LTVE_OK;
}

static ltve_status plan_windows(schedule *plan, const study *work, ltve_error *error)
{
    const settings *options = work->options;
    plan->windows = 1;
    if (!options->every.given && (plan->average || plan->split))
        return FAIL(error, LTVE_USAGE, "--%s needs --every, as in --every 1d",
                    plan->average ? "average" : "split");
    if (!options->every.given)
        return options->count || options->until.given
                   ? FAIL(error, LTVE_USAGE, "--count and --until need --every, as in --every 1d")
                   : LTVE_OK;
    TRY(duration_resolve(options->every, work->system.calendar, "--every", &plan->every, error));
    if (plan->every < 0)
        return FAIL(error, LTVE_USAGE, "--every must be above zero, even for backward windows");
    double count = 0;
    TRY(count_windows(plan, work, &count, error));
    if (!(count <= MOST_WINDOWS))
        return FAIL(error, LTVE_TOO_LARGE,
                    "the series would need %.3g windows, past the limit of %g", count,
                    MOST_WINDOWS);
    plan->windows = (size_t)count;
    frame_range frames;
    for (size_t i = 0; work->velocity.data && i < plan->windows; i++)
        if (window_frames(work->velocity.data, schedule_window(plan, i), &frames, error) !=
                LTVE_OK ||
            added_inputs_cover(&work->added, schedule_window(plan, i), error) != LTVE_OK)
            return error_prefix(error, "window %zu of %zu", i + 1, plan->windows);
    return LTVE_OK;
}

/* 0 for "all". */
static int months_in(const char *period)
{
    return !strcmp(period, "month")    ? 1
           : !strcmp(period, "season") ? 3
           : !strcmp(period, "year")   ? 12
                                       : 0;
}

/* The first month of the period that holds `time`, counted from January of the year 0. */
static int period_of(const schedule *plan, const char *period, double time)
{
    int length = months_in(period), lead = length == 3; /* a winter begins in December */
    if (!length)
        return 0;
    civil_date date = calendar_to_date(plan->calendar, time + TIME_TOLERANCE);
    return length * (int)floor((12.0 * date.year + date.month - 1 + lead) / length) - lead;
}

static civil_date first_day(int month)
{
    int year = (int)floor(month / 12.0);
    return (civil_date){year, month - 12 * year + 1, 1, 0};
}

record_times schedule_times(const schedule *plan, size_t record)
{
    double start = schedule_window(plan, plan->record_starts[record]).start;
    if (!plan->average)
        return window_times(start, plan->first.duration);
    record_times times = {.earliest = start, .latest = schedule_window(plan, plan->windows).start};
    int month = period_of(plan, plan->average, start), length = months_in(plan->average);
    if (length) {
        calendar_to_time(plan->calendar, first_day(month), &times.earliest);
        calendar_to_time(plan->calendar, first_day(month + length), &times.latest);
    }
    times.time = (times.earliest + times.latest) / 2;
    return times;
}

static ltve_status check_periods(const schedule *plan, const settings *options, ltve_error *error)
{
    int averaged = plan->average ? months_in(plan->average) : 0;
    if (options->average_flagged && !plan->average)
        return FAIL(error, LTVE_USAGE, "--keep-flagged needs --average; windows keep every value");
    if (plan->calendar == CALENDAR_NONE && (averaged || plan->split))
        return FAIL(error, LTVE_USAGE,
                    "--%s %s needs dates, but this flow's times are plain numbers",
                    averaged ? "average" : "split", averaged ? plan->average : plan->split);
    if (plan->average && plan->split && (!averaged || averaged > months_in(plan->split)))
        return FAIL(error, LTVE_USAGE, "--average %s does not fit in the files of --split %s",
                    plan->average, plan->split);
    return LTVE_OK;
}

ltve_status schedule_plan(schedule *plan, const study *work, ltve_error *error)
{
    *plan = (schedule){.first = work->window,
                       .calendar = work->system.calendar,
                       .average = work->options->average,
                       .split = work->options->split};
    TRY(check_periods(plan, work->options, error));
    TRY(plan_windows(plan, work, error));
    plan->record_starts = calloc(plan->windows + 1, sizeof(size_t));
    plan->file_starts = calloc(plan->windows + 1, sizeof(size_t));
    if (!plan->record_starts || !plan->file_starts)
        return FAIL_MEMORY(error);
    int last = 0;
    for (size_t i = 0; i < plan->windows; i++) {
        int period =
            plan->average ? period_of(plan, plan->average, schedule_window(plan, i).start) : (int)i;
        if (i == 0 || period != last)
            plan->record_starts[plan->records++] = i;
        last = period;
    }
    plan->record_starts[plan->records] = plan->windows;
    for (size_t i = 0; i < plan->records; i++) {
        int period = plan->split ? period_of(plan, plan->split, schedule_times(plan, i).time) : 0;
        if (i == 0 || period != last)
            plan->file_starts[plan->files++] = i;
        last = period;
    }
    plan->file_starts[plan->files] = plan->records;
    return LTVE_OK;
}

void schedule_release(schedule *plan)
{
    free(plan->record_starts);
    free(plan->file_starts);
}

static size_t group_of(const size_t *starts, size_t groups, size_t member)
{
    size_t low = 0, high = groups;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(starts[middle] <= member ? &low : &high) = middle;
    }
    return low;
}

size_t record_of_window(const schedule *plan, size_t window)
{
    return group_of(plan->record_starts, plan->records, window);
}

size_t file_of_record(const schedule *plan, size_t record)
{
    return group_of(plan->file_starts, plan->files, record);
}

label file_period(const schedule *plan, size_t file)
{
    double time = schedule_times(plan, plan->file_starts[file]).time;
    civil_date date = first_day(period_of(plan, plan->split, time));
    label name;
    snprintf(name.text, sizeof name.text, months_in(plan->split) == 1 ? "%04d-%02d" : "%04d",
             date.year, date.month);
    return name;
}
