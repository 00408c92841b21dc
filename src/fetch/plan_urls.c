/* From the user's own URLs to a list of files. */
#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "fetch/file_name.h"
#include "fetch/plan.h"
#include "netcdf/access.h"

static ltve_status add_url(fetch_plan *plan, const char *typed, ltve_error *error)
{
    planned_file *file = NULL;
    TRY(plan_add(plan, &file, error));
    file->urls[0] = address_encode(typed);
    if (!file->urls[0])
        return FAIL_MEMORY(error);
    char *name = NULL;
    TRY(file_name_from_url(file->urls[0], &name, error));
    file->name = text_format("%s%s", name, netcdf_name_ending(name) ? "" : ".nc");
    free(name);
    return file->name ? LTVE_OK : FAIL_MEMORY(error);
}

/* What editors, web pages and spreadsheets leave around a URL. */
static const char *const padding[] = {
    " ",
    "\t",
    "\"",
    "\x1A",         /* Ctrl-Z */
    "\xC2\xA0",     /* no-break space */
    "\xE2\x80\x8B", /* zero-width space */
    "\xEF\xBB\xBF", /* the byte-order mark of a list that was appended */
};

static char *trim(char *line)
{
    for (size_t i = 0; i < COUNT_OF(padding);) {
        size_t size = strlen(padding[i]), length = strlen(line);
        if (strncmp(line, padding[i], size) == 0)
            line += size;
        else if (length >= size && strcmp(line + length - size, padding[i]) == 0)
            line[length - size] = '\0';
        else
            size = 0;
        i = size ? 0 : i + 1;
    }
    return line;
}

static ltve_status add_line(fetch_plan *plan, char *line, ltve_error *error)
{
    line[strcspn(line, "#")] = '\0'; /* in a URL it starts a fragment, which is never sent */
    line = trim(line);
    if (strstr(line, " http") || strstr(line, "\thttp"))
        return FAIL(error, LTVE_USAGE, "put each URL alone on its line, and # before a comment");
    return *line ? add_url(plan, line, error) : LTVE_OK;
}

static ltve_status add_lines(fetch_plan *plan, const char *path, char *text, ltve_error *error)
{
    size_t before = plan->count;
    for (size_t number = 1; *text; number++) {
        char *line = text, *end = text + strcspn(text, "\r\n");
        text = end + (strncmp(end, "\r\n", 2) == 0 ? 2 : *end != '\0');
        *end = '\0';
        if (add_line(plan, line, error) != LTVE_OK) {
            error->status = LTVE_BAD_INPUT;
            return error_prefix(error, "%s, line %zu", path, number);
        }
    }
    return plan->count > before ? LTVE_OK : FAIL(error, LTVE_BAD_INPUT, "%s lists no URLs", path);
}

static int compare_files(const void *first, const void *second)
{
    const planned_file *a = first, *b = second;
    int order = strcmp(a->name, b->name);
    return order ? order : strcmp(a->urls[0], b->urls[0]);
}

static void drop_repeats(fetch_plan *plan)
{
    qsort(plan->files, plan->count, sizeof *plan->files, compare_files);
    size_t kept = 1;
    for (size_t i = 1; i < plan->count; i++) {
        if (compare_files(&plan->files[kept - 1], &plan->files[i]) != 0) {
            plan->files[kept++] = plan->files[i];
        } else {
            free(plan->files[i].name);
            free(plan->files[i].urls[0]);
        }
    }
    plan->count = kept;
}

static ltve_status mark_with_url(planned_file *file, ltve_error *error)
{
    checksum digest;
    TRY(checksum_of_text(file->urls[0], &digest, error));
    const char *ending = netcdf_name_ending(file->name);
    char *name =
        text_format("%.*s-%.12s%s", (int)(ending - file->name), file->name, digest.hex, ending);
    if (!name)
        return FAIL_MEMORY(error);
    free(file->name);
    file->name = name;
    return LTVE_OK;
}

/* URLs may differ only in their folder or query, as 2014/u.nc and 2015/u.nc do. */
static ltve_status separate_equal_names(fetch_plan *plan, ltve_error *error)
{
    for (size_t first = 0, end = 0; first < plan->count; first = end) {
        while (end < plan->count && strcmp(plan->files[end].name, plan->files[first].name) == 0)
            end++;
        for (size_t i = first; end - first > 1 && i < end; i++)
            TRY(mark_with_url(&plan->files[i], error));
    }
    return LTVE_OK;
}

ltve_status plan_from_urls(const char *const *urls, size_t count, const char *list_path,
                           fetch_plan *plan, ltve_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (add_url(plan, urls[i], error) != LTVE_OK)
            return error_prefix(error, "--url");
    if (list_path) {
        char *text = NULL;
        TRY(text_file_read(list_path, &text, error));
        ltve_status status = add_lines(plan, list_path, text, error);
        free(text);
        TRY(status);
    }
    drop_repeats(plan);
    return separate_equal_names(plan, error);
}
