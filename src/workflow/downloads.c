#include "workflow/downloads.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/listing.h"
#include "base/staged_file.h"
#include "fetch/folder.h"
#include "fetch/period.h"
#include "fetch/verify.h"
#include "grid/frame_times.h"
#include "netcdf/access.h"
#include "settings/latest.h"
#include "workflow/stamp.h"

#define URL_FOLDER "urls_"

typedef struct {
    const char *folder;
    text_list names;
    bool just_fetched;
    bool open_ended; /* it asks for the latest frames, so the server may always have more */
} survey;

static bool has_urls(const settings *request)
{
    return request->url.count || request->url_list;
}

static ltve_status plan_urls(const settings *request, fetch_plan *plan, ltve_error *error)
{
    return plan_from_urls(request->url.items, request->url.count, request->url_list, plan, error);
}

/* Appends the source and domain to `folder`, and whatever else picks the product to `rest`. */
static void name_source(const settings *request, text_buffer *folder, text_buffer *rest)
{
    const text_list *domain = &request->typed[SETTING_domain];
    const char *typed = request->source ? request->source : "source";
    bool is_url = strchr(typed, '/') != NULL; /* which may hold a password */
    text_buffer name = {0};
    text_append(&name, "%.100s_%.100s", is_url ? "erddap" : typed,
                domain->count ? domain->items[0] : "global");
    for (const char *letter = text_of(&name); *letter; letter++) {
        bool plain = isalnum((unsigned char)*letter) || strchr("_+-", *letter) ||
                     (*letter == '.' && letter != name.data);
        if (!isspace((unsigned char)*letter))
            text_append(folder, "%c", plain ? *letter : *letter == ',' ? '_' : '~');
    }
    text_release(&name);
    const data_source *source = NULL;
    ltve_error left_to_fetch;
    if (source_find(typed, &source, &left_to_fetch) == LTVE_OK && source->file_prefix)
        return; /* it offers no choices */
    EACH_SETTING (row)
        if (row->group != GROUP_WINDOW && row->group != GROUP_SERIES &&
            setting_groups[row->group].stage != AFFECTS_NOTHING &&
            (is_url || row != &setting_table[SETTING_source]))
            settings_append_option(request, row, rest);
}

ltve_status downloads_folder(const settings *request, const char *data, text_buffer *folder,
                             ltve_error *error)
{
    fetch_plan plan = {0};
    text_buffer rest = {0};
    ltve_status status = has_urls(request) ? plan_urls(request, &plan, error) : LTVE_OK;
    text_append(folder, "%s/raw/%s", data, has_urls(request) ? URL_FOLDER : "");
    for (size_t i = 0; status == LTVE_OK && i < plan.count; i++)
        text_append(&rest, "%s\n", plan.files[i].urls[0]);
    if (!has_urls(request))
        name_source(request, folder, &rest);
    label digest;
    if (status == LTVE_OK && rest.length &&
        (status = short_digest(&rest, &digest, error)) == LTVE_OK)
        text_append(folder, "%s%s", has_urls(request) ? "" : "_", digest.text);
    text_release(&rest);
    plan_release(&plan);
    return status;
}

static bool add_if_there(const char *folder, const char *name, text_list *files)
{
    char *path = text_format("%s/%s", folder, name);
    bool added = path && access(path, F_OK) == 0 && text_list_add(files, path);
    free(path);
    return added;
}

/* A frame whose neighbour the server does not have, as at the end of a product, says so by being
 * read-only. Just after a fetch, that is true of every frame that lacks one. */
static bool is_edge(const survey *job, size_t index)
{
    if (job->open_ended)
        return false;
    char *path = text_format("%s/%s", job->folder, job->names.items[index]);
    struct stat file;
    bool edge =
        path && stat(path, &file) == 0 &&
        (job->just_fetched ? chmod(path, file.st_mode & 0555) == 0 : !(file.st_mode & 0222));
    free(path);
    return edge;
}

/* A product's files are named after their times, and so sort by them. */
static bool read_times(const text_list *names, double *times)
{
    for (size_t i = 0; i < names->count; i++) {
        frame_name told = frame_name_read(names->items[i]);
        times[i] = told.time;
        if (!told.prefix_length || (i && times[i] <= times[i - 1]))
            return false;
    }
    return names->count > 0;
}

static bool survey_days(const survey *job, const data_source *source, time_span span,
                        const double *days, text_list *files)
{
    size_t count = job->names.count;
    frame_range needed;
    if (!frames_covering(days, count, span.earlier, span.later, 0, &needed))
        return false;
    double skipped = SKIPPED_FRAME * source_interval(source, days, count);
    size_t first = needed.first, last = first + needed.count - 1;
    bool whole = true;
    for (size_t i = first; i < last; i++)
        whole &= days[i + 1] - days[i] <= skipped || (is_edge(job, i) && is_edge(job, i + 1));
    size_t before = 0, after = 0;
    for (; before < SPLINE_MARGIN_FRAMES && first && days[first] - days[first - 1] <= skipped;
         first--)
        before++;
    for (;
         after < SPLINE_MARGIN_FRAMES && last + 1 < count && days[last + 1] - days[last] <= skipped;
         last++)
        after++;
    whole &= before == SPLINE_MARGIN_FRAMES || is_edge(job, first);
    whole &= after == SPLINE_MARGIN_FRAMES || is_edge(job, last);
    for (size_t i = first; i <= last; i++)
        whole &= add_if_there(job->folder, job->names.items[i], files);
    return whole;
}

/* Release 1 could store a subset of OSCAR under another day's name. */
static bool times_are_true(const data_source *source, const settings *request,
                           const text_list *files)
{
    product wanted = {0};
    ltve_error fault;
    bool right = true;
    if (source->file_prefix) {
        right = product_open(source, NULL, request, &wanted, &fault) == LTVE_OK;
        for (size_t i = 0; right && i < files->count; i++) {
            double time = frame_name_read(text_base_name(files->items[i])).time;
            right = verify_time(&wanted, time, files->items[i], &fault) == LTVE_OK;
        }
    }
    product_release(&wanted);
    return right;
}

static ltve_status survey_source(const settings *request, survey *job, text_list *files,
                                 bool *complete, ltve_error *error)
{
    const data_source *source = NULL;
    period asked;
    ltve_status status = list_names(job->folder, netcdf_name_ending, &job->names, error);
    double *days = calloc(job->names.count + 1, sizeof *days);
    ltve_error left_to_fetch;
    job->open_ended = asks_for_latest(request);
    bool whole =
        days && request->source && read_times(&job->names, days) &&
        source_find(request->source, &source, &left_to_fetch) == LTVE_OK &&
        period_resolve(request, days[job->names.count - 1], &asked, &left_to_fetch) == LTVE_OK &&
        survey_days(job, source, asked.span, days, files);
    if (complete)
        *complete = whole && !job->open_ended && times_are_true(source, request, files);
    if (status == LTVE_OK && !files->count && !text_list_add(files, job->folder))
        status = FAIL_MEMORY(error);
    free(days);
    text_list_release(&job->names);
    return status;
}

ltve_status downloads_survey(const settings *request, bool just_fetched, text_list *files,
                             bool *complete, ltve_error *error)
{
    survey job = {.folder = request->output, .just_fetched = just_fetched};
    if (!has_urls(request))
        return survey_source(request, &job, files, complete, error);
    fetch_plan plan = {0};
    ltve_status status = plan_urls(request, &plan, error);
    bool whole = true;
    for (size_t i = 0; status == LTVE_OK && i < plan.count; i++)
        whole &= add_if_there(job.folder, plan.files[i].name, files);
    if (complete)
        *complete = whole;
    plan_release(&plan);
    return status;
}

static int compare_origins(const void *first, const void *second)
{
    return strcmp(((const planned_file *)first)->sum.hex, ((const planned_file *)second)->sum.hex);
}

/* The plan is in the order of compare_origins. Where links cannot be made, fetch downloads. */
static ltve_status borrow_from(const char *other, const fetch_plan *plan, const char *folder,
                               ltve_error *error)
{
    text_list names = {0};
    ltve_status status = LTVE_OK;
    ltve_error unreadable; /* as another user's may be, which only leaves nothing to borrow */
    list_names(other, netcdf_name_ending, &names, &unreadable);
    for (size_t i = 0; status == LTVE_OK && i < names.count; i++) {
        const planned_file there = {.sum = folder_origin(other, names.items[i])};
        const planned_file *wanted =
            bsearch(&there, plan->files, plan->count, sizeof there, compare_origins);
        char *from = wanted ? text_format("%s/%s", other, names.items[i]) : NULL;
        char *to = from ? text_format("%s/%s", folder, wanted->name) : NULL;
        if (to && access(to, F_OK) != 0)
            status = folder_record_origin(folder, wanted, error);
        if (to && status == LTVE_OK)
            (void)!link(from, to);
        free(from);
        free(to);
    }
    text_list_release(&names);
    return status;
}

ltve_status downloads_borrow(const settings *request, ltve_error *error)
{
    const char *folder = request->output;
    if (!has_urls(request))
        return LTVE_OK;
    fetch_plan plan = {0};
    text_list others = {0};
    char *raw = strndup(folder, (size_t)(text_base_name(folder) - folder));
    ltve_status status = raw ? plan_urls(request, &plan, error) : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < plan.count; i++)
        status = checksum_of_text(plan.files[i].urls[0], &plan.files[i].sum, error);
    if (status == LTVE_OK && (status = make_folders(folder, error)) == LTVE_OK) {
        qsort(plan.files, plan.count, sizeof *plan.files, compare_origins);
        status = list_names(raw, NULL, &others, error);
    }
    for (size_t i = 0; status == LTVE_OK && i < others.count; i++) {
        char *other = text_format("%s%s", raw, others.items[i]);
        if (other && strncmp(others.items[i], URL_FOLDER, strlen(URL_FOLDER)) == 0)
            status = borrow_from(other, &plan, folder, error);
        free(other);
    }
    free(raw);
    text_list_release(&others);
    plan_release(&plan);
    return status;
}
