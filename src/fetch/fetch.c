#include "fetch/fetch.h"

#include <math.h>
#include <unistd.h>

#include "fetch/download.h"
#include "fetch/folder.h"

#define USUAL_JOBS 4
#define MOST_ATTEMPTS 100
#define MOST_SIZE_FAILURES 3 /* in a row, after which a dry run stops asking */
#define FIRST_YEAR 1900
#define LAST_YEAR 2200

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

static ltve_status resolve_last_start(const settings *options, double start, double *last,
                                      ltve_error *error)
{
    *last = start;
    if (!options->every.given && !options->count && !options->until.given)
        return LTVE_OK;
    if (!options->every.given || (options->count > 0) == options->until.given)
        return FAIL(error, LTVE_USAGE, "a series needs --every, with either --count or --until");
    double every = 0, steps = (double)options->count - 1;
    TRY(duration_resolve(options->every, CALENDAR_STANDARD, "--every", &every, error));
    if (every == 0)
        return FAIL(error, LTVE_USAGE, "--every must not be zero");
    if (options->until.given) {
        double until = 0;
        TRY(moment_resolve(options->until, CALENDAR_STANDARD, "--until", &until, error));
        steps = floor((until - start) / every + 1e-9);
    }
    if (steps < 0)
        return FAIL(error, LTVE_USAGE, "steps of --every from --start never reach --until");
    *last = start + steps * every;
    return LTVE_OK;
}

ltve_status fetch_period(const settings *options, time_span *window, ltve_error *error)
{
    if (!options->start.given || !options->duration.given)
        return FAIL(error, LTVE_USAGE,
                    "--source needs --start and --duration, such as --start 2014-01-01 "
                    "--duration 50d");
    double start = 0, last = 0, length = 0, lowest = 0, highest = 0;
    TRY(moment_resolve(options->start, CALENDAR_STANDARD, "--start", &start, error));
    TRY(duration_resolve(options->duration, CALENDAR_STANDARD, "--duration", &length, error));
    TRY(resolve_last_start(options, start, &last, error));
    *window = (time_span){fmin(start, last) + fmin(length, 0), fmax(start, last) + fmax(length, 0)};
    calendar_to_time(CALENDAR_STANDARD, (civil_date){FIRST_YEAR, 1, 1, 0}, &lowest);
    calendar_to_time(CALENDAR_STANDARD, (civil_date){LAST_YEAR, 1, 1, 0}, &highest);
    if (!(window->earlier >= lowest && window->later <= highest))
        return FAIL(error, LTVE_USAGE,
                    "the period must lie between the years %d and %d; check --start and --duration",
                    FIRST_YEAR, LAST_YEAR);
    return LTVE_OK;
}

static ltve_status make_plan(http_client *client, const settings *options, fetch_plan *plan,
                             ltve_error *error)
{
    bool has_urls = options->url.count > 0 || options->url_list;
    if (has_urls == (options->source != NULL))
        return FAIL(error, LTVE_USAGE,
                    "give either --source, such as oscar-v1, or --url and --url-list");
    if (has_urls)
        return plan_from_urls(options->url.items, options->url.count, options->url_list, plan,
                              error);

    const data_source *source = NULL;
    time_span window;
    optional_box domain = options->domain;
    TRY(source_find(options->source, &source, error));
    TRY(fetch_period(options, &window, error));
    if (domain.given)
        TRY(box_resolve(options->domain.value, SPACE_SPHERE, "--domain", &domain.value, error));
    return plan_from_source(client, source, window, domain, options->allow_gaps, plan, error);
}

static void note_limits(const settings *options, const fetch_plan *plan, const observer *watcher)
{
    if (!plan->source && (options->domain.given || options->start.given))
        observer_note(watcher, "URLs are fetched whole: dates and --domain apply to --source only");
    size_t unchecked = 0;
    for (size_t i = 0; i < plan->count; i++)
        unchecked += !plan->files[i].sum.algorithm[0];
    if (plan->source && plan->subset.piece_count == 0 && unchecked > 0)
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

static ltve_status carry_out(http_client *client, const settings *options, const char *folder,
                             const observer *watcher, fetch_plan *plan, ltve_error *error)
{
    TRY(make_plan(client, options, plan, error));
    note_limits(options, plan, watcher);
    if (options->dry_run) {
        if (folder)
            TRY(folder_survey(folder, plan, watcher, error));
        if (!plan->source)
            ask_for_sizes(client, plan, watcher);
        return LTVE_OK;
    }
    size_t usual_jobs = plan->source ? plan->source->jobs : USUAL_JOBS;
    int lock = -1;
    TRY(folder_lock(folder, watcher, &lock, error));
    ltve_status status = folder_survey(folder, plan, watcher, error);
    if (status == LTVE_OK)
        status = download_missing(client, plan, folder, options->jobs ? options->jobs : usual_jobs,
                                  watcher, error);
    close(lock);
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
