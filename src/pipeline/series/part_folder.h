/* The folder that holds a series' parts until they are joined. */
#ifndef LTVE_PIPELINE_SERIES_PART_FOLDER_H
#define LTVE_PIPELINE_SERIES_PART_FOLDER_H

#include "pipeline/series/parts.h"

/* Makes the folder. If the series replaces an output, it leaves a mark, so that resuming this
 * run later is not refused because that output has other settings. */
ltve_status part_folder_prepare(const series_plan *series, ltve_error *error);
bool part_folder_is_marked(const series_plan *series);

/* The paths of the parts in a folder, sorted; none if there is no folder. */
ltve_status part_folder_list(const char *folder, text_list *paths, ltve_error *error);

/* Those that belong in one file of the output. */
ltve_status part_folder_list_file(const series_plan *series, size_t file, text_list *paths,
                                  ltve_error *error);

/* A band's path, newly allocated, or NULL. With no rows, that of the file that `record` begins. */
char *part_path(const series_plan *series, size_t record, row_range rows);

/* The paths in any folder whose names begin so, sorted. */
ltve_status list_folder(const char *folder, const char *prefix, text_list *paths,
                        ltve_error *error);

/* Parts of other settings or inputs wait in folders of their own, inside the series' folder. */
ltve_status part_folder_set_aside(const series_plan *series, ltve_error *error);
ltve_status part_folder_list_aside(const series_plan *series, text_list *folders,
                                   ltve_error *error);
ltve_status part_folder_take_back(const series_plan *series, const char *aside, ltve_error *error);

/* Removes ltve's own files from the folder, and the folder if it is then empty. */
void part_folder_remove(const series_plan *series);

/* After a failure: removes the folder and its mark if there is nothing to resume. */
void part_folder_remove_if_unused(const series_plan *series);

#endif
