/* The finished parts of a series. A half-written HDF5 file cannot be trusted after a kill, so each
 * window, or band of a window's rows, is a complete file of its own in the folder OUTPUT.parts
 * until they are joined. An earlier output counts as parts too, which is how a series is extended.
 */
#ifndef LTVE_PIPELINE_SERIES_PARTS_H
#define LTVE_PIPELINE_SERIES_PARTS_H

#include "pipeline/study.h"
#include "store/metadata.h"
#include "tracks/tiles.h"

#define PART_PREFIX "window-" /* of the files in the folder */

/* What all parts of a series have in common. */
typedef struct {
    study *work;
    const char *output;
    char *folder;
    double every;
    size_t windows;
    metadata settings;
} series_plan;

static inline time_window series_window(const series_plan *series, size_t index)
{
    time_window window = series->work->window;
    window.start += (double)index * series->every;
    return window;
}

typedef struct {
    size_t window;
    row_range rows;
    char *path;
    size_t index_in_file; /* along its time axis */
    double step;
} series_part;

/* Zero-initialise it. */
typedef struct {
    series_part *parts; /* by window, then by first row, the longest first */
    size_t count, capacity;
    double *checksums; /* that the parts record for each frame of the data; negative if none does */
    char *history;     /* of the earlier output, or NULL */
} part_list;

/* Finds the parts in the folder, and those in the output if asked. Different settings or frames
 * are refused by name. A part is left out if more of the spline's margin has arrived since. */
ltve_status parts_find(const series_plan *series, bool with_output, part_list *list,
                       ltve_error *error);
void parts_release(part_list *list);

/* The part of a window that begins at `row`, else its next part after that row, else NULL. */
const series_part *parts_next(const part_list *list, size_t window, size_t row);

/* Reads this process's share of the frames that the parts rest on, and refuses changed values. */
ltve_status parts_verify(const series_plan *series, const part_list *list, size_t rank,
                         size_t ranks, const execution *how, ltve_error *error);

/* The attributes by which parts_find knows a file's frames. Negative checksums are left out. */
void describe_frames(const currents *data, const double *checksums, frame_range frames,
                     metadata *attributes);

#endif
