/* The output folder. It is later read as one data set, so it must hold only one. */
#ifndef LTVE_FETCH_FOLDER_H
#define LTVE_FETCH_FOLDER_H

#include "base/lock.h"
#include "fetch/plan.h"

/* Creates the folder, and waits for any other fetch into it to end. */
ltve_status folder_lock(const char *folder, const observer *watcher, output_lock *lock,
                        ltve_error *error);

/* Lists the product's frames in the folder, if it exists, by the times in their names. Each is
 * opened, to tell whether that is its own time. */
ltve_status folder_list_frames(const char *folder, const product *wanted, const observer *watcher,
                               granule_list *list, ltve_error *error);

/* Refuses a mixture of sources, tiers or domains, then marks the files that are already there
 * and pass their checks. It writes nothing, and the folder need not exist. */
ltve_status folder_survey(const char *folder, fetch_plan *plan, const observer *watcher,
                          ltve_error *error);

/* Notes which URL a file comes from, since its name alone does not tell. */
ltve_status folder_record_origin(const char *folder, const planned_file *file, ltve_error *error);

/* The digest of that URL; its text is "" if none was noted. */
checksum folder_origin(const char *folder, const char *name);

#endif
