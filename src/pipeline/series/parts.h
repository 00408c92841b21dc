/* The finished parts of a series. A half-written HDF5 file cannot be trusted after a kill, so each
 * window, or band of a window's rows, is a complete file of its own in the folder OUTPUT.parts
 * until they are joined. An earlier output counts as parts too, which is how a series is extended.
 */
#ifndef LTVE_PIPELINE_SERIES_PARTS_H
#define LTVE_PIPELINE_SERIES_PARTS_H

#include "pipeline/stages.h"
#include "store/fields_file.h"

#define PART_PREFIX "window-" /* of the files in the folder */

/* What all parts of a series have in common. */
typedef struct {
    study *work;
    const fields_layout *layout;
    const stage_context *context;
    const process_team *team; /* never NULL */
    const char *output;
    char *folder;
    double every;
    size_t windows;
    metadata settings;
    bool keeps_output; /* the earlier one is being extended */
} series_plan;

static inline time_window series_window(const series_plan *series, size_t index)
{
    time_window window = series->work->window;
    window.start += (double)index * series->every;
    return window;
}

/* Fails, and notes why in `*conflict`. The message gives the cause, but no remedy. */
#define CONFLICT(conflict, cause, error, ...)                                                      \
    (*(conflict) = (cause), FAIL(error, LTVE_BAD_INPUT, __VA_ARGS__))

/* A part, or an earlier output, that is open. */
typedef struct {
    const char *path; /* borrowed; NULL if it is closed */
    int ncid;
    metadata stored;
    size_t first_window, windows;
    row_range rows;
    series_conflict *conflict; /* where checks note one */
} part_file;

/* Close it whatever the result. */
ltve_status part_file_open(const series_plan *series, const char *path, series_conflict *conflict,
                           part_file *file, ltve_error *error);
void part_file_close(part_file *file);

typedef struct {
    size_t window;
    row_range rows;
    const char *path;     /* one of the list's `files` */
    size_t index_in_file; /* along its time axis */
    double step;
} series_part;

/* Zero-initialise it. */
typedef struct {
    series_part *parts; /* by window */
    size_t count, capacity;
    text_list files;
    double *checksums; /* that the parts record for each frame; negative, or NULL, if none does */
    char *history;     /* of the earlier output, or NULL */
    series_conflict conflict; /* behind the failure, if there was one */
} part_list;

/* These read headers alone. Different settings or frames are refused by name. A part is left out if
 * more of the spline's margin has arrived since. */
ltve_status parts_add_output(const series_plan *series, part_list *list, ltve_error *error);
ltve_status parts_add_folder(const series_plan *series, const char *folder, part_list *list,
                             ltve_error *error);

/* Reads this rank's share of the files, and refuses edited values. */
ltve_status parts_verify_values(const series_plan *series, part_list *list, ltve_error *error);

void parts_release(part_list *list);

/* The part of a window that holds the first of `rows`, or NULL. Cuts `rows` down to some for which
 * the answer is the same. */
const series_part *parts_holding(const part_list *list, size_t window, row_range *rows);

#endif
