#include "fetch/fetch.h"

#include "fetch/download.h"
#include "fetch/folder.h"
#include "fetch/sources/erddap.h"

#define USUAL_JOBS 4
#define MOST_ATTEMPTS 100
#define MOST_SIZE_FAILURES 3 /* in a row, after which a dry run stops asking */

static ltve_status resolve_wait(quantity typed, const char *option, double *seconds,
                                ltve_error *error)
{
    if (!(typed.value > 0 && typed.value <= SECONDS_PER_DAY))
        return FAIL(error, LTVE_USAGE, "%s must be above 0 and at most a day", option);
    *seconds = typed.value;
    return LTVE_OK;
}

static ltve_status resolve_settings(const settings *options, http_settings *http, ltve_error *error)
{
    if (options->jobs > MOST_JOBS)
        return FAIL(error, LTVE_USAGE, "--jobs must be at most %d", MOST_JOBS);
    if (options->attempts > MOST_ATTEMPTS)
        return FAIL(error, LTVE_USAGE, "--attempts must be at most %d", MOST_ATTEMPTS);
    *http = (http_settings){.attempts = options->attempts};
    TRY(resolve_wait(options->retry_wait, "--retry-wait", &http->retry_wait, error));
    return resolve_wait(options->timeout, "--timeout", &http->timeout, error);
}

/* Hyrax would answer an expired token with a fault that looks like its own. */
static ltve_status check_token(const settings *options, const observer *watcher, ltve_error *error)
{
    earthdata_login login = login_from_environment();
    ltve_status status = login_require_fresh(&login, error);
    if (status == LTVE_OK || !options->dry_run)
        return status;
    observer_note(watcher, "%s", error->message);
    return LTVE_OK;
}

static ltve_status make_plan(http_client *client, const settings *options, const char *folder,
                             const observer *watcher, fetch_plan *plan, ltve_error *error)
{
    bool has_urls = options->url.count > 0 || options->url_list;
    if (has_urls == (options->source != NULL))
        return FAIL(error, LTVE_USAGE,
                    "give either --source, such as noaa-altimetry, or --url and --url-list");
    if (has_urls)
        return plan_from_urls(options->url.items, options->url.count, options->url_list, plan,
                              error);

    const data_source *source = NULL;
    TRY(source_find(options->source, &source, error));
    if (source->needs_login)
        TRY(check_token(options, watcher, error));
    return plan_from_source(client, source, options, folder, watcher, plan, error);
}

static void note_limits(const settings *options, const fetch_plan *plan, const observer *watcher)
{
    const data_source *source = plan->wanted.source;
    if (source && source->credit)
        observer_note(watcher, "%s", source->credit);
    if (source && source->file_prefix && plan->subset.piece_count > 0 &&
        (options->u || options->v || options->depth.given))
        observer_note(watcher,
                      "A subset of %s holds u and v at 15 m, whatever --u, --v and "
                      "--depth say",
                      source->name);
    if (!source && (options->domain.given || options->start.given))
        observer_note(watcher, "URLs are fetched whole: dates and --domain apply to --source only");
    size_t unchecked = 0;
    for (size_t i = 0; i < plan->count; i++)
        unchecked += plan->files[i].urls[0] && !plan->files[i].sum.algorithm[0];
    if (source && plan->subset.piece_count == 0 && unchecked > 0)
        observer_note(watcher, "The catalogue has no usable checksum for %zu of the %zu files",
                      unchecked, plan->count);
}

/* A server that will not say leaves the size unknown. */
static void ask_for_sizes(http_client *client, fetch_plan *plan, const observer *watcher)
{
    for (size_t i = 0, failures = 0; i < plan->count && failures < MOST_SIZE_FAILURES; i++) {
        planned_file *file = &plan->files[i];
        http_request request = {.url = file->urls[0], .log_in = true, .head_only = true};
        http_transfer *transfer = NULL;
        ltve_error fault;
        failures = http_perform(client, &request, &transfer, &fault) == LTVE_OK ? 0 : failures + 1;
        if (failures == 0)
            file->bytes = reply_announced_bytes(http_result(transfer));
        else
            observer_note(watcher, "%s", fault.message);
        file->bytes = file->bytes > 0 ? file->bytes : 0;
        file->rough_bytes = (double)file->bytes;
        http_release(transfer);
    }
}

static size_t count_jobs(const settings *options, const fetch_plan *plan, const observer *watcher)
{
    const data_source *source = plan->wanted.source;
    bool one_at_a_time = source && source->one_at_a_time;
    for (size_t i = 0; !source && i < plan->count; i++)
        one_at_a_time |= erddap_serves(plan->files[i].urls[0]);
    if (one_at_a_time && options->jobs > 1)
        observer_note(watcher,
                      "ERDDAP gets one request at a time, since it bans those who send more");
    return one_at_a_time ? 1 : options->jobs ? options->jobs : USUAL_JOBS;
}

static ltve_status carry_out(http_client *client, const settings *options, const char *folder,
                             const observer *watcher, fetch_plan *plan, ltve_error *error)
{
    TRY(make_plan(client, options, folder, watcher, plan, error));
    note_limits(options, plan, watcher);
    if (options->dry_run) {
        if (folder)
            TRY(folder_survey(folder, plan, watcher, error));
        if (!plan->wanted.source)
            ask_for_sizes(client, plan, watcher);
        return LTVE_OK;
    }
    output_lock lock = {0};
    TRY(folder_lock(folder, watcher, &lock, error));
    ltve_status status = folder_survey(folder, plan, watcher, error);
    if (status == LTVE_OK)
        status = download_missing(client, plan, folder, count_jobs(options, plan, watcher), watcher,
                                  error);
    lock_release(&lock);
    return status;
}

ltve_status fetch_run(const settings *options, const char *folder, const observer *watcher,
                      fetch_plan *plan, ltve_error *error)
{
    *plan = (fetch_plan){0};
    http_settings http;
    http_client *client = NULL;
    TRY(resolve_settings(options, &http, error));
    TRY(http_open(&http, watcher, &client, error));
    ltve_status status = carry_out(client, options, folder, watcher, plan, error);
    http_close(client);
    return status;
}
