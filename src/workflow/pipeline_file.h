/* Finding and reading a pipeline's file. */
#ifndef LTVE_WORKFLOW_PIPELINE_FILE_H
#define LTVE_WORKFLOW_PIPELINE_FILE_H

#include "workflow/variables.h"

/* `name` is a pipeline's name or path, and `home` holds the shipped pipelines/. Appends the name
 * of the folder for its products to `title`. */
ltve_status pipeline_file_read(const char *name, const char *home, variable_set *variables,
                               text_buffer *title, ltve_error *error);

/* What a mistyped name was meant to be, or NULL. It is stricter than fail_unknown, since a variable
 * that resembles no setting may be meant for something else. */
const char *likely_meant(const char *typed, const text_list *choices);

#endif
