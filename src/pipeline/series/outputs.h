/* The files that a series ends in: one, or with --split a folder of fields-PERIOD.nc. */
#ifndef LTVE_PIPELINE_SERIES_OUTPUTS_H
#define LTVE_PIPELINE_SERIES_OUTPUTS_H

#include "pipeline/series/parts.h"

#define FILES_ATTRIBUTE "series_files" /* in a split series, when the file was written */

/* Whether a split series has all its files. If so, its last is added to `last`. */
bool outputs_are_whole(const char *folder, text_list *last);

/* Sets `folder`, which is beside the file that a link leads to, or inside a split series. */
ltve_status outputs_name_folder(series_plan *series, ltve_error *error);

/* Those that are there now, of any series. */
ltve_status outputs_list(const series_plan *series, text_list *paths, ltve_error *error);
ltve_status output_require_own_name(const series_plan *series, const part_file *file,
                                    ltve_error *error);

/* Sets `replaces_output`. Finds out now, not after days of work, if it cannot be written. */
ltve_status outputs_prepare(series_plan *series, ltve_error *error);

/* Where a file is joined; newly allocated, or NULL. A split series that replaces another waits
 * among its parts until outputs_install, so that the earlier one stays whole for as long as it can.
 */
char *output_joined_path(const series_plan *series, size_t file);
bool output_is_joined(const series_plan *series, const part_list *kept, size_t file);
ltve_status outputs_install(const series_plan *series, ltve_error *error);

#endif
