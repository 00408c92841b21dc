/* A series' windows, and how they are grouped: into records, which are the time steps of the
 * output, and those into files. A record is one window, or with --average a period of them. */
#ifndef LTVE_PIPELINE_SERIES_SCHEDULE_H
#define LTVE_PIPELINE_SERIES_SCHEDULE_H

#include "pipeline/study.h"
#include "store/fields_file.h"

typedef struct {
    size_t first, end; /* one past the last */
} index_range;

typedef struct {
    time_window first;
    calendar_kind calendar;
    double every;
    size_t windows, records, files;
    const char *average, *split; /* the settings, or NULL */
    size_t *record_starts;       /* [records + 1]: the first window of each */
    size_t *file_starts;         /* [files + 1]: the first record of each */
} schedule;

/* Checks that the data covers every window. Release it whatever the result. */
ltve_status schedule_plan(schedule *plan, const study *work, ltve_error *error);
void schedule_release(schedule *plan);

static inline time_window schedule_window(const schedule *plan, size_t index)
{
    time_window window = plan->first;
    window.start += (double)index * plan->every;
    return window;
}

static inline index_range record_windows(const schedule *plan, size_t record)
{
    return (index_range){plan->record_starts[record], plan->record_starts[record + 1]};
}

static inline index_range file_records(const schedule *plan, size_t file)
{
    return (index_range){plan->file_starts[file], plan->file_starts[file + 1]};
}

static inline index_range file_windows(const schedule *plan, size_t file)
{
    index_range records = file_records(plan, file);
    return (index_range){plan->record_starts[records.first], plan->record_starts[records.end]};
}

size_t record_of_window(const schedule *plan, size_t window);
size_t file_of_record(const schedule *plan, size_t record);
record_times schedule_times(const schedule *plan, size_t record);

/* With --split, a file's period: "2014" or "2014-01". */
label file_period(const schedule *plan, size_t file);

#endif
