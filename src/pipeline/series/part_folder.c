#include "pipeline/series/part_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/staged_file.h"

#define PART_PREFIX "window-"
#define ASIDE_PREFIX "aside-"
#define MARK "replaces-output"

static ltve_status fail_writing(const char *folder, ltve_error *error)
{
    return FAIL(error, LTVE_IO, "cannot write in %s: %s", folder, strerror(errno));
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

ltve_status list_folder(const char *folder, const char *prefix, text_list *paths, ltve_error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return errno == ENOENT || errno == ENOTDIR
                   ? LTVE_OK
                   : FAIL(error, LTVE_IO, "cannot list %s: %s", folder, strerror(errno));
    bool added = true;
    for (const struct dirent *entry = NULL; added && (entry = readdir(listing));) {
        if (strncmp(entry->d_name, prefix, strlen(prefix)) != 0 ||
            (entry->d_type == DT_DIR && strcmp(prefix, ASIDE_PREFIX) != 0))
            continue;
        char *path = text_format("%s/%s", folder, entry->d_name);
        added = path && text_list_add(paths, path);
        free(path);
    }
    closedir(listing);
    if (paths->count)
        qsort(paths->items, paths->count, sizeof *paths->items, compare_paths);
    return added ? LTVE_OK : FAIL_MEMORY(error);
}

/* Returns how many there were. */
static size_t remove_files(const char *folder, const char *prefix)
{
    text_list paths = {0};
    ltve_error ignored;
    list_folder(folder, prefix, &paths, &ignored);
    size_t count = paths.count;
    for (size_t i = 0; i < count; i++)
        unlink(paths.items[i]);
    text_list_release(&paths);
    return count;
}

static size_t count_files(const char *folder, const char *prefix)
{
    text_list paths = {0};
    ltve_error ignored;
    size_t count = list_folder(folder, prefix, &paths, &ignored) == LTVE_OK ? paths.count : 1;
    text_list_release(&paths);
    return count;
}

ltve_status part_folder_prepare(const series_plan *series, ltve_error *error)
{
    TRY(make_folders(series->folder, error));
    if (!series->replaces_output) {
        remove_files(series->folder, MARK);
        return LTVE_OK;
    }
    char *mark = text_format("%s/" MARK, series->folder);
    int descriptor = mark ? open(mark, O_WRONLY | O_CREAT | O_CLOEXEC, 0666) : -1;
    ltve_status status =
        descriptor >= 0 && close(descriptor) == 0 ? LTVE_OK : fail_writing(series->folder, error);
    free(mark);
    return status;
}

bool part_folder_is_marked(const series_plan *series)
{
    return count_files(series->folder, MARK);
}

ltve_status part_folder_list(const char *folder, text_list *paths, ltve_error *error)
{
    return list_folder(folder, PART_PREFIX, paths, error);
}

char *part_path(const series_plan *series, size_t record, row_range rows)
{
    size_t window = record_windows(&series->times, record).first;
    if (!rows.count)
        return text_format("%s/" PART_PREFIX "%06zu-joined.nc", series->folder, window);
    /* A period's bands may be cut anew, and must not replace the one that they come from. */
    return text_format(series->times.average ? "%s/" PART_PREFIX "%06zu-row-%06zu-to-%06zu.nc"
                                             : "%s/" PART_PREFIX "%06zu-row-%06zu.nc",
                       series->folder, window, rows.first, rows.first + rows.count - 1);
}

ltve_status part_folder_list_file(const series_plan *series, size_t file, text_list *paths,
                                  ltve_error *error)
{
    index_range windows = file_windows(&series->times, file);
    text_list all = {0};
    ltve_status status = part_folder_list(series->folder, &all, error);
    for (size_t i = 0; status == LTVE_OK && i < all.count; i++) {
        size_t window = strtoul(text_base_name(all.items[i]) + strlen(PART_PREFIX), NULL, 10);
        if (window >= windows.first && window < windows.end && !text_list_add(paths, all.items[i]))
            status = FAIL_MEMORY(error);
    }
    text_list_release(&all);
    return status;
}

static ltve_status move_parts(const char *from, const char *to, ltve_error *error)
{
    text_list paths = {0};
    ltve_status status = part_folder_list(from, &paths, error);
    for (size_t i = 0; status == LTVE_OK && i < paths.count; i++) {
        char *path = text_format("%s/%s", to, text_base_name(paths.items[i]));
        if (!path || rename(paths.items[i], path) != 0)
            status = fail_writing(to, error);
        free(path);
    }
    text_list_release(&paths);
    return status;
}

ltve_status part_folder_set_aside(const series_plan *series, ltve_error *error)
{
    char *aside = NULL;
    for (size_t number = 1; number == 1 || (aside && access(aside, F_OK) == 0); number++) {
        free(aside);
        aside = text_format("%s/" ASIDE_PREFIX "%zu", series->folder, number);
    }
    ltve_status status = aside ? make_folders(aside, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = move_parts(series->folder, aside, error);
    free(aside);
    return status;
}

ltve_status part_folder_list_aside(const series_plan *series, text_list *folders, ltve_error *error)
{
    return list_folder(series->folder, ASIDE_PREFIX, folders, error);
}

ltve_status part_folder_take_back(const series_plan *series, const char *aside, ltve_error *error)
{
    TRY(move_parts(aside, series->folder, error));
    rmdir(aside);
    return LTVE_OK;
}

void part_folder_remove(const series_plan *series)
{
    text_list aside = {0};
    ltve_error ignored;
    part_folder_list_aside(series, &aside, &ignored);
    for (size_t i = 0; i < aside.count; i++) {
        if (remove_files(aside.items[i], PART_PREFIX))
            observer_note(series->context->how.watcher,
                          "Discarding %s, which is from other settings or inputs", aside.items[i]);
        rmdir(aside.items[i]);
    }
    text_list_release(&aside);
    remove_files(series->folder, MARK);
    remove_files(series->folder, PART_PREFIX);
    remove_files(series->folder, "." PART_PREFIX); /* temporaries */
    rmdir(series->folder);
}

void part_folder_remove_if_unused(const series_plan *series)
{
    if (!count_files(series->folder, PART_PREFIX) && !count_files(series->folder, "." PART_PREFIX))
        remove_files(series->folder, MARK);
    rmdir(series->folder); /* fails, harmlessly, unless it is empty */
}
