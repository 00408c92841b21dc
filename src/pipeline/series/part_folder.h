/* The folder that holds a series' parts until they are joined. */
#ifndef LTVE_PIPELINE_SERIES_PART_FOLDER_H
#define LTVE_PIPELINE_SERIES_PART_FOLDER_H

#include "pipeline/series/parts.h"

/* A run that is not resuming leaves a mark that the output beside the folder is to be replaced, so
 * that resuming it later is not refused because that output has other settings. */
ltve_status part_folder_prepare(const series_plan *series, bool resume, ltve_error *error);
bool part_folder_is_marked(const series_plan *series);
void part_folder_unmark(const series_plan *series);

/* Whether there is an output, and no such mark. */
bool part_folder_extends_output(const series_plan *series);

/* Removes ltve's own files from the folder, and the folder if it is then empty. */
void part_folder_remove(const series_plan *series);

/* After a failure: removes the folder and its mark if there is nothing to resume. */
void part_folder_remove_if_unused(const series_plan *series);

#endif
