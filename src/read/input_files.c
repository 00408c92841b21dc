#include "read/input_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/file_stamp.h"
#include "base/listing.h"
#include "netcdf/access.h"

/* Takes over `path`, which may be NULL. A file that is not there is reported when it is opened. */
static ltve_status add_file(input_files *files, char *path, bool named, ltve_error *error)
{
    if (!path || !ARRAY_RESERVE(files->items, files->capacity, files->count + 1)) {
        free(path);
        return FAIL_MEMORY(error);
    }
    input_file *added = &files->items[files->count++];
    *added = (input_file){.path = path, .named = named};
    (void)stat(path, &added->listed);
    return LTVE_OK;
}

static ltve_status add_folder(input_files *files, const char *path, ltve_error *error)
{
    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
    size_t before = files->count;
    text_list names = {0};
    ltve_status status = list_names(path, netcdf_name_ending, &names, error);
    for (size_t i = 0; status == LTVE_OK && i < names.count; i++)
        status = add_file(files, text_format("%s%s%s", path, slash, names.items[i]), false, error);
    text_list_release(&names);
    if (status == LTVE_OK && files->count == before)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s: the folder has no NetCDF files (.nc, .nc4, .cdf or .nc.gz); folders "
                    "inside it are not searched",
                    path);
    return status;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const input_file *)a)->path, ((const input_file *)b)->path);
}

ltve_status input_files_list(input_files *files, const char *const *inputs, size_t input_count,
                             ltve_error *error)
{
    for (size_t i = 0; i < input_count; i++) {
        struct stat info;
        if (stat(inputs[i], &info) == 0 && S_ISDIR(info.st_mode))
            TRY(add_folder(files, inputs[i], error));
        else
            TRY(add_file(files, strdup(inputs[i]), true, error));
    }
    if (files->count == 0)
        return FAIL(error, LTVE_USAGE, "give a NetCDF file of currents, or a folder of them");
    qsort(files->items, files->count, sizeof *files->items, compare_paths);
    return LTVE_OK;
}

/* What was learnt from a file's header does not hold for another file under the same name. */
static ltve_status open_as_listed(const input_file *file, int *ncid, ltve_error *error)
{
    ltve_status status = netcdf_open(file->path, ncid, error);
    ltve_status stamp = require_unchanged(file->path, &file->listed, error);
    if (status == LTVE_OK && stamp != LTVE_OK)
        netcdf_close(*ncid);
    return stamp == LTVE_OK ? status : stamp;
}

ltve_status input_files_open(input_files *files, size_t file, int *ncid, ltve_error *error)
{
    size_t slot = 0;
    while (slot < files->open_count && files->open[slot].file != file)
        slot++;
    if (slot < files->open_count) {
        *ncid = files->open[slot].ncid;
    } else {
        TRY(open_as_listed(&files->items[file], ncid, error));
        if (slot == OPEN_FILE_LIMIT)
            netcdf_close(files->open[--slot].ncid);
        else
            files->open_count++;
    }
    memmove(&files->open[1], &files->open[0], slot * sizeof *files->open);
    files->open[0] = (open_file){file, *ncid};
    return LTVE_OK;
}

bool input_files_same(const input_files *files, size_t a, size_t b)
{
    const struct stat *first = &files->items[a].listed, *second = &files->items[b].listed;
    if (!first->st_mode) /* a lent dataset */
        return strcmp(files->items[a].path, files->items[b].path) == 0;
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

void input_files_release(input_files *files)
{
    for (size_t i = 0; i < files->open_count; i++)
        netcdf_close(files->open[i].ncid);
    for (size_t i = 0; i < files->count; i++)
        free(files->items[i].path);
    free(files->items);
}
