/* A pipeline: the settings of its file, and those that were typed over them. */
#ifndef LTVE_WORKFLOW_PIPELINE_H
#define LTVE_WORKFLOW_PIPELINE_H

#include "base/observer.h"
#include "settings/settings.h"

typedef struct {
    settings options;
    text_buffer name;
    const char *home; /* the folder that holds pipelines/ and scripts/ */
} pipeline;

/* `typed` are NAME=VALUE. Release the pipeline whatever the result. */
ltve_status pipeline_load(pipeline *loaded, const char *home, const text_list *typed,
                          const observer *watcher, ltve_error *error);
void pipeline_release(pipeline *loaded);

/* Whether it is one of the alternatives that say where velocity comes from. */
bool setting_is_origin(const setting *row);

/* Whether its values are files or folders to be read. */
bool setting_names_files(const setting *row);

#endif
