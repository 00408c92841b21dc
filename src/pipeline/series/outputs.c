#include "pipeline/series/outputs.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "pipeline/series/part_folder.h"

#define YEAR_FILE SPLIT_STEM "-[0-9][0-9][0-9][0-9]"

ltve_status outputs_name_folder(series_plan *series, ltve_error *error)
{
    char *target = NULL;
    TRY(follow_links(series->output, &target, error));
    series->folder = series->times.split ? text_format("%s/" SPLIT_STEM ".parts", series->output)
                                         : text_format("%s.parts", target);
    free(target);
    return series->folder ? LTVE_OK : FAIL_MEMORY(error);
}

static char *output_path(const series_plan *series, size_t file)
{
    return series->times.split ? text_format("%s/" SPLIT_STEM "-%s.nc", series->output,
                                             file_period(&series->times, file).text)
                               : strdup(series->output);
}

static ltve_status list_periods(const char *folder, text_list *paths, ltve_error *error)
{
    text_list all = {0};
    ltve_status status = list_folder(folder, SPLIT_STEM "-", &all, error);
    for (size_t i = 0; status == LTVE_OK && i < all.count; i++) {
        const char *name = text_base_name(all.items[i]);
        bool ours = fnmatch(YEAR_FILE ".nc", name, 0) == 0 ||
                    fnmatch(YEAR_FILE "-[01][0-9].nc", name, 0) == 0;
        if (ours && !text_list_add(paths, all.items[i]))
            status = FAIL_MEMORY(error);
    }
    text_list_release(&all);
    return status;
}

ltve_status outputs_list(const series_plan *series, text_list *paths, ltve_error *error)
{
    if (series->times.split)
        return list_periods(series->output, paths, error);
    return access(series->output, F_OK) != 0 || text_list_add(paths, series->output)
               ? LTVE_OK
               : FAIL_MEMORY(error);
}

bool outputs_are_whole(const char *folder, text_list *last)
{
    text_list files = {0};
    ltve_error ignored;
    int ncid = 0;
    double wanted = -1;
    if (list_periods(folder, &files, &ignored) == LTVE_OK && files.count &&
        netcdf_open(files.items[files.count - 1], &ncid, &ignored) == LTVE_OK) {
        netcdf_lock();
        attribute_number(ncid, NC_GLOBAL, FILES_ATTRIBUTE, &wanted);
        netcdf_unlock();
        netcdf_close(ncid);
    }
    bool whole = wanted == (double)files.count && text_list_add(last, files.items[files.count - 1]);
    text_list_release(&files);
    return whole;
}

ltve_status output_require_own_name(const series_plan *series, const part_file *file,
                                    ltve_error *error)
{
    const schedule *times = &series->times;
    char *own =
        output_path(series, file_of_record(times, record_of_window(times, file->first_window)));
    ltve_status status = own ? LTVE_OK : FAIL_MEMORY(error);
    if (own && strcmp(own, file->path) != 0)
        status = CONFLICT(file->conflict, CONFLICT_EDITED, error, "%s holds the windows of %s",
                          file->path, own);
    free(own);
    return status;
}

ltve_status outputs_prepare(series_plan *series, ltve_error *error)
{
    const frame_cache *input = NULL;
    text_list present = {0};
    staged_file trial = {0};
    char *first = output_path(series, 0);
    ltve_status status = first ? outputs_list(series, &present, error) : FAIL_MEMORY(error);
    series->replaces_output = present.count && !series->keeps_output;
    for (size_t k = 0; series->replaces_output && (input = study_input(series->work, k)); k++)
        for (size_t i = 0; status == LTVE_OK && i < present.count; i++)
            status = require_distinct_output(present.items[i], input->data->paths,
                                             input->data->path_count, error);
    if (status == LTVE_OK && series->team->rank == 0)
        status = staged_begin(&trial, first, error);
    staged_discard(&trial);
    text_list_release(&present);
    free(first);
    return status;
}

static bool waits_among_parts(const series_plan *series)
{
    return series->times.split && series->replaces_output;
}

char *output_joined_path(const series_plan *series, size_t file)
{
    return waits_among_parts(series)
               ? part_path(series, file_records(&series->times, file).first, (row_range){0})
               : output_path(series, file);
}

bool output_is_joined(const series_plan *series, const part_list *kept, size_t file)
{
    char *path = output_joined_path(series, file);
    index_range records = file_records(&series->times, file);
    bool joined = path != NULL;
    for (size_t record = records.first; joined && record < records.end; record++) {
        const series_part *part = parts_holding(kept, record, &(row_range){0, 1});
        joined = part && part->next_window == record_windows(&series->times, record).end &&
                 strcmp(part->path, path) == 0;
    }
    free(path);
    return joined;
}

/* The first pass empties each place, and the second fills it. */
static ltve_status install_file(const series_plan *series, size_t file, bool filling,
                                ltve_error *error)
{
    char *joined = output_joined_path(series, file), *path = output_path(series, file);
    char *target = NULL;
    ltve_status status = joined && path ? follow_links(path, &target, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK && !filling) {
        inherit_access(joined, target);
        unlink(target);
    } else if (status == LTVE_OK && rename(joined, target) != 0) {
        status = FAIL(error, LTVE_IO, "cannot write %s: %s", path, strerror(errno));
    }
    free(joined);
    free(path);
    free(target);
    return status;
}

/* All the old files go first, so that a kill never leaves two series mixed. */
ltve_status outputs_install(const series_plan *series, ltve_error *error)
{
    TRY(lock_confirm(&series->context->lock, error));
    if (!waits_among_parts(series))
        return LTVE_OK;
    for (size_t file = 0; file < series->times.files; file++)
        TRY(install_file(series, file, false, error));
    text_list others = {0};
    ltve_status status = outputs_list(series, &others, error);
    for (size_t i = 0; status == LTVE_OK && i < others.count; i++)
        if (access(others.items[i], F_OK) == 0 && unlink(others.items[i]) != 0)
            status = FAIL(error, LTVE_IO, "cannot remove %s: %s", others.items[i], strerror(errno));
    text_list_release(&others);
    for (size_t file = 0; status == LTVE_OK && file < series->times.files; file++)
        status = install_file(series, file, true, error);
    return status;
}
