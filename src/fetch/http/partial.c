#include "fetch/http/partial.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/staged_file.h"
#include "base/text.h"

static ltve_status fail_writing(const char *path, ltve_error *error)
{
    return FAIL(error, LTVE_IO, "cannot write %s: %s", path, strerror(errno));
}

static bool read_record(partial_file *file)
{
    json_t *record = json_load_file(file->record_path, 0, NULL);
    const char *origin = NULL, *validator = NULL;
    json_int_t bytes = 0;
    bool same = json_unpack(record, "{s:s, s:s, s:I}", "origin", &origin, "validator", &validator,
                            "bytes", &bytes) == 0 &&
                strcmp(origin, file->origin.hex) == 0;
    if (same) {
        (void)snprintf(file->version.validator, sizeof file->version.validator, "%s", validator);
        file->version.bytes = bytes;
    }
    json_decref(record);
    return same;
}

static ltve_status write_record(const partial_file *file, ltve_error *error)
{
    json_t *record = json_pack("{s:s, s:s, s:I}", "origin", file->origin.hex, "validator",
                               file->version.validator, "bytes", (json_int_t)file->version.bytes);
    ltve_status status = LTVE_OK;
    /* A validator that is not UTF-8 gives no record, so a later run starts afresh. */
    if (record && json_dump_file(record, file->record_path, 0) != 0)
        status = fail_writing(file->record_path, error);
    json_decref(record);
    return status;
}

ltve_status partial_open(partial_file *file, const char *folder, const char *name, size_t piece,
                         const char *origin, resume_policy policy, ltve_error *error)
{
    *file = (partial_file){.descriptor = -1, .policy = policy};
    file->path = text_format("%s/.%s.%zu.part", folder, name, piece);
    file->record_path = text_format("%s/.%s.%zu.version", folder, name, piece);
    if (!file->path || !file->record_path)
        return FAIL_MEMORY(error);
    TRY(checksum_of_text(origin, &file->origin, error));
    temporaries_add(file->path);
    temporaries_add(file->record_path);
    file->descriptor =
        open(file->path, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file->descriptor < 0)
        return fail_writing(file->path, error);
    file->size = lseek(file->descriptor, 0, SEEK_END);
    return read_record(file) ? LTVE_OK : partial_restart(file, NULL, error);
}

int64_t partial_resume_offset(const partial_file *file)
{
    bool trusted = file->policy == RESUME_ALWAYS ||
                   (file->policy == RESUME_IF_VALIDATED && file->version.validator[0]);
    return trusted ? file->size : 0;
}

/* Some servers honour Range but ignore If-Range, so the reply's own validator is compared. */
bool partial_continues(const partial_file *file, const file_version *version, int64_t offset)
{
    return offset > 0 && offset == partial_resume_offset(file) &&
           strcmp(version->validator, file->version.validator) == 0 &&
           (file->version.bytes < 0 || version->bytes == file->version.bytes);
}

ltve_status partial_restart(partial_file *file, const file_version *version, ltve_error *error)
{
    /* The old bytes go first, so that a kill never leaves them under the new record. */
    if (ftruncate(file->descriptor, 0) != 0)
        return fail_writing(file->path, error);
    file->size = 0;
    file->version = version ? *version : (file_version){.bytes = -1};
    unlink(file->record_path);
    return version && file->policy != RESUME_NEVER ? write_record(file, error) : LTVE_OK;
}

ltve_status partial_append(partial_file *file, const char *bytes, size_t count, ltve_error *error)
{
    while (count > 0) {
        ssize_t written = write(file->descriptor, bytes, count);
        if (written < 0 && errno != EINTR)
            return fail_writing(file->path, error);
        if (written > 0) {
            bytes += written;
            count -= (size_t)written;
            file->size += written;
        }
    }
    return LTVE_OK;
}

ltve_status partial_commit(partial_file *file, const char *path, ltve_error *error)
{
    if (fsync(file->descriptor) != 0)
        return fail_writing(path, error);
    unlink(file->record_path);
    return rename(file->path, path) == 0 ? LTVE_OK : fail_writing(path, error);
}

void partial_close(partial_file *file, bool keep)
{
    if (file->path && file->descriptor >= 0)
        close(file->descriptor);
    bool kept = keep && partial_resume_offset(file) > 0;
    char *paths[] = {file->path, file->record_path};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (!paths[i])
            continue;
        if (!kept)
            unlink(paths[i]);
        temporaries_forget(paths[i]);
        free(paths[i]);
    }
    *file = (partial_file){0};
}
