#include "workflow/stamp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/listing.h"
#include "fetch/http/checksum.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "pipeline/series/outputs.h"
#include "workflow/pipeline.h"

#define PROGRAM_IN_HISTORY ": ltve "

enum { HEAD_BYTES = 1 << 16 }; /* pictures and GeoJSON describe themselves at their start */

ltve_status short_digest(const text_buffer *text, label *digest, ltve_error *error)
{
    checksum sum;
    TRY(text->failed ? FAIL_MEMORY(error) : checksum_of_text(text_of(text), &sum, error));
    snprintf(digest->text, sizeof digest->text, "%.16s", sum.hex);
    return LTVE_OK;
}

/* The NetCDF files in a folder; anything else stands for itself. */
static bool list_files(const char *path, text_list *files)
{
    text_list names = {0};
    ltve_error left_to_the_command;
    list_names(path, netcdf_name_ending, &names, &left_to_the_command);
    bool listed = names.count || text_list_add(files, path);
    for (size_t i = 0; listed && i < names.count; i++) {
        char *file = text_format("%s/%s", path, names.items[i]);
        listed = file && text_list_add(files, file);
        free(file);
    }
    text_list_release(&names);
    return listed;
}

/* Any difference counts, so that putting an older file in an input's place is noticed too. */
static void append_states(const text_list *paths, text_buffer *text)
{
    text_list files = {0};
    for (size_t i = 0; i < paths->count; i++)
        text->failed |= !list_files(paths->items[i], &files);
    sort_texts(&files);
    for (size_t i = 0; i < files.count; i++) {
        struct stat state;
        char *real = realpath(files.items[i], NULL);
        if (real && stat(real, &state) == 0)
            text_append(text, "\n%s %lld %lld.%ld", real, (long long)state.st_size,
                        (long long)state.st_mtim.tv_sec, state.st_mtim.tv_nsec);
        free(real);
    }
    text_list_release(&files);
}

ltve_status stamp_of(const char *name, const settings *options, const text_list *files,
                     const char *earlier, label *stamp, ltve_error *error)
{
    text_buffer recipe = {0};
    text_append(&recipe, "%s %s", earlier, name);
    EACH_SETTING (row) {
        if (setting_groups[row->group].stage == AFFECTS_NOTHING)
            continue;
        settings_append_option(options, row, &recipe);
        if (setting_names_files(row))
            append_states(&options->typed[row - setting_table], &recipe);
    }
    append_states(files, &recipe);
    label digest;
    ltve_status status = short_digest(&recipe, &digest, error);
    text_release(&recipe);
    TRY(status);
    snprintf(stamp->text, sizeof stamp->text, "# made from %.16s", digest.text);
    return LTVE_OK;
}

/* Tools that edit a file add a line to its history: NCO and CDO at the top, others at the end. */
static bool history_has_stamp(const char *path, label stamp)
{
    int ncid = 0;
    ltve_error ignored;
    if (netcdf_open(path, &ncid, &ignored) != LTVE_OK)
        return false;
    netcdf_lock();
    char *history = attribute_text(ncid, NC_GLOBAL, "history");
    netcdf_unlock();
    netcdf_close(ncid);
    size_t length = history ? strlen(history) : 0, own = strlen(stamp.text);
    bool found =
        length > own && strcmp(history + length - own, stamp.text) == 0 &&
        memmem(history, strcspn(history, "\n"), PROGRAM_IN_HISTORY, strlen(PROGRAM_IN_HISTORY));
    free(history);
    return found;
}

static bool head_has_stamp(const char *path, label stamp)
{
    FILE *stream = fopen(path, "rbe");
    char *head = stream ? malloc(HEAD_BYTES) : NULL;
    bool found =
        head && memmem(head, fread(head, 1, HEAD_BYTES, stream), stamp.text, strlen(stamp.text));
    free(head);
    if (stream)
        (void)fclose(stream);
    return found;
}

/* A split series writes its last file last. */
static bool folder_has_stamp(const char *path, label stamp)
{
    text_list last = {0};
    bool found = outputs_are_whole(path, &last) && history_has_stamp(last.items[0], stamp);
    text_list_release(&last);
    return found;
}

bool product_has_stamp(const char *path, label stamp)
{
    if (strcmp(text_base_name(path), SPLIT_STEM) == 0)
        return folder_has_stamp(path, stamp);
    return netcdf_name_ending(path) ? history_has_stamp(path, stamp) : head_has_stamp(path, stamp);
}
