/* A download in progress: a hidden file, and a record of which version its bytes belong to. */
#ifndef LTVE_FETCH_HTTP_PARTIAL_H
#define LTVE_FETCH_HTTP_PARTIAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "fetch/http/checksum.h"

/* What a server says of the file that it is sending. */
typedef struct {
    char validator[256]; /* a strong ETag or date, which changes when the file does; or "" */
    int64_t bytes;       /* the whole file's; -1 if unknown */
} file_version;

typedef enum {
    RESUME_NEVER,        /* made on demand, so no two replies need be alike */
    RESUME_IF_VALIDATED, /* only if the server shows that the version is the same */
    RESUME_ALWAYS        /* a checksum will expose a splice */
} resume_policy;

/* Zero-initialised, it is safe to close. */
typedef struct {
    char *path, *record_path;
    int descriptor;
    checksum origin; /* of the text that says what is being downloaded */
    resume_policy policy;
    file_version version;
    int64_t size;
} partial_file;

/* Opens FOLDER/.NAME.PIECE.part, with the bytes of an earlier run if `origin` was the same.
 * Until it is closed, the file is listed as a temporary. */
ltve_status partial_open(partial_file *file, const char *folder, const char *name, size_t piece,
                         const char *origin, resume_policy policy, ltve_error *error);

/* The byte from which to ask for the rest; 0 if what is there cannot be trusted. */
int64_t partial_resume_offset(const partial_file *file);

/* Whether bytes of `version` from `offset` on may be appended. */
bool partial_continues(const partial_file *file, const file_version *version, int64_t offset);

/* Empties the file. `version` is what will be written next, or NULL if that is not known yet. */
ltve_status partial_restart(partial_file *file, const file_version *version, ltve_error *error);

ltve_status partial_append(partial_file *file, const char *bytes, size_t count, ltve_error *error);

/* Flushes the file to the disk and renames it. It must still be closed. */
ltve_status partial_commit(partial_file *file, const char *path, ltve_error *error);

/* Removes the file, unless `keep` is set and a later run could resume it. */
void partial_close(partial_file *file, bool keep);

#endif
