/* Paths as users write them in a pipeline. No shell ever reads them. */
#ifndef LTVE_WORKFLOW_PATHS_H
#define LTVE_WORKFLOW_PATHS_H

#include "base/text.h"

/* Newly allocated, with ~ and ~user replaced, and ./ before a leading dash. */
char *path_expand_home(const char *path);

/* Adds the files and folders that the text of the setting `name` stands for to `paths`. Appends
 * words that a shell would turn into the same to `words`, where 10,000 names would not fit. */
ltve_status paths_match(const char *name, const char *text, text_list *paths, text_buffer *words,
                        ltve_error *error);

#endif
