/* A pipeline's downloads: their folder under DATA/raw, and what it holds, told without a server. */
#ifndef LTVE_WORKFLOW_DOWNLOADS_H
#define LTVE_WORKFLOW_DOWNLOADS_H

#include "settings/settings.h"

/* Appends the folder. Unlike downloads get different ones, so they are never read together. */
ltve_status downloads_folder(const settings *request, const char *data, text_buffer *folder,
                             ltve_error *error);

/* Adds the files in the request's folder that belong to it; other pipelines may have put more
 * there. If only the server can say which they are, it adds the folder, and is not `complete`,
 * which may be NULL. Nor is a request for the latest frames ever complete.
 * Call it with `just_fetched` after each fetch, so that it learns what the server lacks. */
ltve_status downloads_survey(const settings *request, bool just_fetched, text_list *files,
                             bool *complete, ltve_error *error);

/* Each set of URLs has its own folder. Links into it the files that other sets have downloaded. */
ltve_status downloads_borrow(const settings *request, ltve_error *error);

#endif
