/* The finished parts of a series. A half-written HDF5 file cannot be trusted after a kill, so each
 * record, or band of a record's rows, is a complete file of its own in the folder OUTPUT.parts
 * until they are joined. A period's part is replaced as each window is added to its statistics. An
 * earlier output counts as parts too, which is how a series is extended. */
#ifndef LTVE_PIPELINE_SERIES_PARTS_H
#define LTVE_PIPELINE_SERIES_PARTS_H

#include "pipeline/series/schedule.h"
#include "pipeline/stages.h"

#define NUMERICS_ATTRIBUTE "numerics_of" /* in a series that an earlier release began */

/* What all parts of a series have in common. */
typedef struct {
    study *work;
    const fields_layout *layout;
    const stage_context *context;
    const process_team *team; /* never NULL */
    const char *output;       /* a folder, with --split */
    char *folder;             /* of the parts */
    schedule times;
    metadata settings;
    bool keeps_output;    /* the earlier one is being extended */
    bool replaces_output; /* there is one, but it is not kept */
} series_plan;

/* Fails, and notes why in `*conflict`. The message gives the cause, but no remedy. */
#define CONFLICT(conflict, cause, error, ...)                                                      \
    (*(conflict) = (cause), FAIL(error, LTVE_BAD_INPUT, __VA_ARGS__))

/* A part, or an earlier output, that is open. */
typedef struct {
    const char *path; /* borrowed; NULL if it is closed */
    int ncid;
    metadata stored;
    size_t first_window, windows, records;
    row_range rows;
    series_conflict *conflict; /* where checks note one */
} part_file;

/* Close it whatever the result. */
ltve_status part_file_open(const series_plan *series, const char *path, series_conflict *conflict,
                           part_file *file, ltve_error *error);
/* The same, and reads it all to refuse edited values. */
ltve_status part_file_open_intact(const series_plan *series, const char *path,
                                  series_conflict *conflict, part_file *file, ltve_error *error);
void part_file_close(part_file *file);

typedef struct {
    size_t record;
    size_t next_window; /* it holds the record's windows before this one */
    row_range rows;
    const char *path;     /* one of the list's `files` */
    size_t index_in_file; /* along its time axis */
} series_part;

/* Zero-initialise it. */
typedef struct {
    series_part *parts; /* by record; the most advanced first, and of those the tallest */
    size_t count, capacity;
    text_list files;
    double *steps;     /* of each window that a part holds; NULL if there are no files */
    double *checksums; /* that the parts record for each frame; negative, or NULL, if none does */
    char *history;     /* of the earlier output, or NULL */
    label method, precision;  /* which all windows share; "" if only release 1 wrote them */
    bool of_release_1;        /* it was begun by that release, whose numerics it keeps */
    series_conflict conflict; /* behind the failure, if there was one */
} part_list;

/* Reads headers alone. Different settings or frames are refused by name. A part is left out if more
 * of the spline's margin has arrived since. */
ltve_status parts_add(const series_plan *series, const text_list *paths, bool are_outputs,
                      part_list *list, ltve_error *error);

/* Reads this rank's share of the files, and refuses edited values. */
ltve_status parts_verify_values(const series_plan *series, part_list *list, ltve_error *error);

void parts_release(part_list *list);

/* The best part of a record that holds the first of `rows`, or NULL. Cuts `rows` down to some for
 * which the answer is the same. */
const series_part *parts_holding(const part_list *list, size_t record, row_range *rows);

static inline row_range rows_after(row_range rows, size_t all)
{
    return (row_range){rows.first + rows.count, all - rows.first - rows.count};
}

/* The first window of a record that some of its rows still lack; the record's end if none does. */
size_t parts_next_window(const series_plan *series, const part_list *list, size_t record);

#endif
