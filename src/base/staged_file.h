/* Files that take their final name only once they are complete. */
#ifndef LTVE_BASE_STAGED_FILE_H
#define LTVE_BASE_STAGED_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Zero-initialised, it is safe to discard. */
typedef struct {
    char *path;      /* the final name */
    char *target;    /* where it leads, if it is a symbolic link; otherwise the same */
    char *temporary; /* write here */
} staged_file;

/* Creates missing folders and an empty, hidden temporary file beside `path`. Temporaries that a
 * killed process on this host left for the same path are removed. */
ltve_status staged_begin(staged_file *file, const char *path, ltve_error *error);

/* Renames into place, after a flush to the disk if `durable`. A link is written through, and an
 * earlier file's mode and owners are kept. Releases `file` either way. */
ltve_status staged_commit(staged_file *file, bool durable, ltve_error *error);

/* Removes the temporary, if there still is one, and releases `file`. */
void staged_discard(staged_file *file);

/* Gives back the temporary's space, even if something still holds it open. */
void staged_empty(const staged_file *file);

/* Lists or unlists another file for temporaries_remove_all. The string must outlive the entry. */
void temporaries_add(const char *path);
void temporaries_forget(const char *path);

/* Removes every listed temporary. Safe in a signal handler that then ends the process. */
void temporaries_remove_all(void);

/* For working copies that never get a name: $TMPDIR, or /tmp. */
const char *scratch_folder(void);

/* The path that a symbolic link leads to, which need not exist, or else a copy of `path`. */
ltve_status follow_links(const char *path, char **target, ltve_error *error);

/* Gives a file the mode and owners of an earlier one, as far as the user may. */
void inherit_access(const char *path, const char *earlier_path);

/* Fails if `path` is a folder or a device. */
ltve_status require_file_path(const char *path, ltve_error *error);

/* Like mkdir -p, but a folder before ".." must exist already. */
ltve_status make_folders(const char *path, ltve_error *error);

/* Fails if `output` is the same file as one of `inputs`, by any name. */
ltve_status require_distinct_output(const char *output, const char *const *inputs, size_t count,
                                    ltve_error *error);

#endif
