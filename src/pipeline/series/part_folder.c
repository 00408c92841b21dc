#include "pipeline/series/part_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/staged_file.h"

static char *mark_path(const series_plan *series)
{
    return text_format("%s/replaces-output", series->folder);
}

ltve_status part_folder_prepare(const series_plan *series, bool resume, ltve_error *error)
{
    /* Find out now, not after days of work, if the output cannot be written. */
    staged_file trial;
    TRY(staged_begin(&trial, series->output, error));
    staged_discard(&trial);
    TRY(make_folders(series->folder, error));
    if (resume || access(series->output, F_OK) != 0)
        return LTVE_OK;
    char *mark = mark_path(series);
    int descriptor = mark ? open(mark, O_WRONLY | O_CREAT | O_CLOEXEC, 0666) : -1;
    ltve_status status =
        descriptor >= 0 && close(descriptor) == 0
            ? LTVE_OK
            : FAIL(error, LTVE_IO, "cannot write in %s: %s", series->folder, strerror(errno));
    free(mark);
    return status;
}

bool part_folder_is_marked(const series_plan *series)
{
    char *mark = mark_path(series);
    bool marked = !mark || access(mark, F_OK) == 0;
    free(mark);
    return marked;
}

void part_folder_unmark(const series_plan *series)
{
    char *mark = mark_path(series);
    if (mark)
        unlink(mark);
    free(mark);
}

bool part_folder_extends_output(const series_plan *series)
{
    return !part_folder_is_marked(series) && access(series->output, F_OK) == 0;
}

static bool is_part(const struct dirent *entry)
{
    const char *name = entry->d_name + (entry->d_name[0] == '.'); /* temporaries are hidden */
    return strncmp(name, PART_PREFIX, strlen(PART_PREFIX)) == 0;
}

void part_folder_remove(const series_plan *series)
{
    DIR *listing = opendir(series->folder);
    if (!listing)
        return;
    part_folder_unmark(series);
    for (const struct dirent *entry = NULL; (entry = readdir(listing));)
        if (is_part(entry))
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(series->folder);
}

void part_folder_remove_if_unused(const series_plan *series)
{
    DIR *listing = opendir(series->folder);
    if (!listing)
        return;
    bool used = false;
    for (const struct dirent *entry = NULL; !used && (entry = readdir(listing));)
        used = is_part(entry);
    if (!used)
        part_folder_unmark(series);
    closedir(listing);
    rmdir(series->folder); /* fails, harmlessly, unless it is empty */
}
