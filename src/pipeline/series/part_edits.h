/* Noticing that a file of a series was cut or edited. The caller holds the netCDF lock. */
#ifndef LTVE_PIPELINE_SERIES_PART_EDITS_H
#define LTVE_PIPELINE_SERIES_PART_EDITS_H

#include "pipeline/series/parts.h"

/* Whether that release wrote it, or began the series. It kept no checksums of its own files. */
bool part_is_of_release_1(const part_file *file);

/* These need no settings. The values take as long as reading the file. */
ltve_status part_require_intact_header(const part_file *file, ltve_error *error);
ltve_status part_require_intact_values(const part_file *file, ltve_error *error);

/* All that can be checked without checksums, once the settings are known to match. */
ltve_status part_require_expected_form(const series_plan *series, const part_file *file,
                                       ltve_error *error);

#endif
