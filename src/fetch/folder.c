#include "fetch/folder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/listing.h"
#include "base/staged_file.h"
#include "fetch/verify.h"
#include "netcdf/access.h"

#define ORIGIN_PATH "%s/.%s.origin"

ltve_status folder_lock(const char *folder, const observer *watcher, output_lock *lock,
                        ltve_error *error)
{
    TRY(make_folders(folder, error));
    char *real = realpath(folder, NULL), *parent = text_format("%s/..", folder);
    /* A lock lies beside its output, unless nothing may be written there. */
    bool beside = real && parent && strcmp(real, "/") != 0 && access(parent, W_OK) == 0;
    char *path = beside ? strdup(real) : text_format("%s/fetch", folder);
    ltve_status status = path ? lock_acquire(lock, path, false, NULL, error) : FAIL_MEMORY(error);
    if (status == LTVE_IO) {
        lock_release(lock);
        observer_note(watcher, "Waiting for another fetch into %s to finish", folder);
        status = lock_acquire(lock, path, true, watcher, error);
    }
    free(path);
    free(parent);
    free(real);
    return status;
}

static ltve_status add_frame(const char *folder, const char *name, const product *wanted,
                             granule_list *list, ltve_error *error)
{
    granule *frame = NULL;
    TRY(granules_add(list, &frame, error));
    *frame = (granule){.time = frame_name_read(name).time, .name = strdup(name)};
    char *path = text_format("%s/%s", folder, name);
    ltve_error fault;
    if (path)
        frame->state = verify_time(wanted, frame->time, path, &fault) ? COPY_BAD : COPY_GOOD;
    free(path);
    return frame->name && frame->state != COPY_NONE ? LTVE_OK : FAIL_MEMORY(error);
}

ltve_status folder_list_frames(const char *folder, const product *wanted, const observer *watcher,
                               granule_list *list, ltve_error *error)
{
    text_list names = {0};
    ltve_status status = list_names(folder, netcdf_name_ending, &names, error);
    for (size_t i = 0; status == LTVE_OK && i < names.count; i++) {
        if (product_names(wanted, names.items[i]))
            status = add_frame(folder, names.items[i], wanted, list, error);
        if (status == LTVE_OK)
            status = observer_progress(watcher, "Checking", 0, error);
    }
    text_list_release(&names);
    return status;
}

/* How two files differ, going by their names, or NULL if they can be read together. */
static const char *difference(const char *name, const char *other)
{
    frame_name one = frame_name_read(name), two = frame_name_read(other);
    if (one.prefix_length != two.prefix_length || strncmp(name, other, one.prefix_length) != 0)
        return "source or tier";
    return strcmp(one.tag, two.tag) != 0 ? "domain, depth or variable" : NULL;
}

static ltve_status require_one_data_set(const char *folder, const fetch_plan *plan,
                                        ltve_error *error)
{
    const char *name = plan->files[0].name, *differs = NULL;
    for (size_t i = 1; i < plan->count; i++)
        if ((differs = difference(name, plan->files[i].name)))
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s and %s differ in %s; fetch each into a folder of its own", name,
                        plan->files[i].name, differs);
    text_list names = {0};
    ltve_status status = list_names(folder, netcdf_name_ending, &names, error);
    for (size_t i = 0; status == LTVE_OK && i < names.count; i++)
        if ((differs = difference(name, names.items[i])))
            status = FAIL(error, LTVE_BAD_INPUT,
                          "%s already holds %s, which is of another %s than %s; a folder is read "
                          "as one data set, so choose another with -o",
                          folder, names.items[i], differs, name);
    text_list_release(&names);
    return status;
}

ltve_status folder_record_origin(const char *folder, const planned_file *file, ltve_error *error)
{
    checksum origin;
    TRY(checksum_of_text(file->urls[0], &origin, error));
    char *path = text_format(ORIGIN_PATH, folder, file->name);
    if (!path)
        return FAIL_MEMORY(error);
    FILE *stream = fopen(path, "w");
    bool written = stream && fputs(origin.hex, stream) >= 0;
    ltve_status status = LTVE_OK;
    if (!stream || fclose(stream) != 0 || !written) {
        status = FAIL(error, LTVE_IO, "cannot write %s: %s", path, strerror(errno));
        unlink(path);
    }
    free(path);
    return status;
}

checksum folder_origin(const char *folder, const char *name)
{
    checksum recorded = {0};
    char *path = text_format(ORIGIN_PATH, folder, name);
    FILE *stream = path ? fopen(path, "r") : NULL;
    if (stream && !fgets(recorded.hex, sizeof recorded.hex, stream))
        recorded.hex[0] = '\0';
    if (stream)
        (void)fclose(stream);
    free(path);
    return recorded;
}

static ltve_status require_same_origin(const char *folder, const planned_file *file,
                                       ltve_error *error)
{
    checksum origin;
    TRY(checksum_of_text(file->urls[0], &origin, error));
    if (strcmp(folder_origin(folder, file->name).hex, origin.hex) != 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s already holds a %s that did not come from this URL; remove it, or choose "
                    "another folder with -o",
                    folder, file->name);
    return LTVE_OK;
}

static ltve_status survey_file(const char *folder, const char *path, const fetch_plan *plan,
                               planned_file *file, const observer *watcher, ltve_error *error)
{
    if (access(path, F_OK) != 0 && file->urls[0])
        return LTVE_OK;
    if (!plan->wanted.source)
        TRY(require_same_origin(folder, file, error));
    ltve_error fault;
    file->present = verify_file(plan, file, path, &fault) == LTVE_OK;
    if (!file->present && !file->urls[0])
        return FAIL(error, LTVE_BAD_INPUT, "%s: %s, and the server no longer has it; remove it",
                    path, fault.message);
    if (!file->present)
        observer_note(watcher, "%s must be fetched again: %s", path, fault.message);
    return LTVE_OK;
}

ltve_status folder_survey(const char *folder, fetch_plan *plan, const observer *watcher,
                          ltve_error *error)
{
    TRY(require_one_data_set(folder, plan, error));
    for (size_t i = 0; i < plan->count; i++) {
        char *path = text_format("%s/%s", folder, plan->files[i].name);
        ltve_status status = path ? survey_file(folder, path, plan, &plan->files[i], watcher, error)
                                  : FAIL_MEMORY(error);
        free(path);
        TRY(status);
        TRY(observer_progress(watcher, "Checking", (double)(i + 1) / (double)plan->count, error));
    }
    return LTVE_OK;
}
