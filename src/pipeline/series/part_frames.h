/* The frames that finished windows rest on: recording them, and noticing that they have changed. */
#ifndef LTVE_PIPELINE_SERIES_PART_FRAMES_H
#define LTVE_PIPELINE_SERIES_PART_FRAMES_H

#include "pipeline/series/parts.h"

/* A list with a checksum for each frame of each of the study's inputs, negative while unknown. It
 * stays NULL if there are no frames. */
ltve_status checksums_create(const series_plan *series, double **checksums, ltve_error *error);

/* Makes those of a list, which may be NULL, known to the study. */
void checksums_adopt(const series_plan *series, const double *checksums);

/* The attributes by which a later run knows those windows: settings, steps and frames. `steps` is
 * the whole series', and `checksums` a list, or NULL for the study's own. Returns the currents'
 * frames. */
frame_range describe_windows(const series_plan *series, index_range windows, const double *steps,
                             const double *checksums, metadata *attributes);

/* Fails if the series takes its start or end from the data, and the data no longer reaches as far
 * as the file's frames. That would otherwise pass for a changed setting. */
ltve_status part_require_same_reach(const series_plan *series, const part_file *file,
                                    ltve_error *error);

/* Compares the frames that a window was computed from with those that it would get now, and notes
 * their `checksums`. New ones can only be further margin, and then the window is not `current`. */
ltve_status part_compare_frames(const series_plan *series, const part_file *file, size_t index,
                                double *checksums, bool *current, ltve_error *error);

/* Reads this rank's share of the frames that the parts rest on, and refuses changed values. */
ltve_status parts_verify_frames(const series_plan *series, part_list *list, ltve_error *error);

#endif
