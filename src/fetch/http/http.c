#include "fetch/http/http.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/text.h"
#include "fetch/http/hop.h"
#include "fetch/http/refusal.h"

#define MOST_REDIRECTS 10
#define LONGEST_BACKOFF 60.0      /* s */
#define LONGEST_RETRY_AFTER 600.0 /* s; a server that wants more is left alone */
#define POLL_SECONDS 0.2

typedef enum { TRANSFER_WAITING, TRANSFER_RUNNING, TRANSFER_DONE } transfer_state;

struct http_transfer {
    http_client *client;
    http_transfer *next;
    http_request request;
    address first; /* of the request, wherever redirects have led since */
    http_hop hop;
    cookie_jars *jars;
    transfer_state state;
    double due; /* when a waiting transfer starts */
    size_t failures, redirects;
    bool after_login; /* this attempt has passed a listed host */
};

struct http_client {
    hop_context context;
    const observer *watcher;
    http_transfer *transfers;
    cookie_jars *jars;
};

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static bool open_cookie_jar(CURLSH **jar)
{
    *jar = curl_share_init();
    return *jar && curl_share_setopt(*jar, CURLSHOPT_SHARE, CURL_LOCK_DATA_COOKIE) == CURLSHE_OK;
}

/* Jars are handed on, so that a job logs in once and not for every file. */
static ltve_status borrow_jars(http_transfer *transfer, ltve_error *error)
{
    cookie_jars **jars = &transfer->client->jars;
    while (*jars && (*jars)->in_use)
        jars = &(*jars)->next;
    bool fresh = !*jars;
    if (fresh && !(*jars = calloc(1, sizeof **jars)))
        return FAIL_MEMORY(error);
    (*jars)->in_use = true;
    if (fresh && !(open_cookie_jar(&(*jars)->login) && open_cookie_jar(&(*jars)->other)))
        return FAIL_MEMORY(error);
    transfer->jars = *jars;
    return LTVE_OK;
}

ltve_status http_open(const http_settings *settings, const observer *watcher, http_client **client,
                      ltve_error *error)
{
    *client = NULL;
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK)
        return FAIL(error, LTVE_NETWORK, "libcurl could not be initialised");
    http_client *opened = calloc(1, sizeof *opened);
    if (!opened) {
        curl_global_cleanup();
        return FAIL_MEMORY(error);
    }
    opened->watcher = watcher;
    hop_context *context = &opened->context;
    *context = (hop_context){
        .settings = *settings, .login = login_from_environment(), .multi = curl_multi_init()};
    if (!context->multi) {
        http_close(opened);
        return FAIL_MEMORY(error);
    }
    *client = opened;
    return LTVE_OK;
}

void http_close(http_client *client)
{
    if (!client)
        return;
    curl_multi_cleanup(client->context.multi);
    for (cookie_jars *jars; (jars = client->jars); free(jars)) {
        client->jars = jars->next;
        curl_share_cleanup(jars->login);
        curl_share_cleanup(jars->other);
    }
    curl_global_cleanup();
    free(client);
}

ltve_status http_start(http_client *client, const http_request *request, http_transfer **transfer,
                       ltve_error *error)
{
    *transfer = malloc(sizeof **transfer);
    if (!*transfer)
        return FAIL_MEMORY(error);
    **transfer = (http_transfer){.client = client, .next = client->transfers, .request = *request};
    client->transfers = *transfer;
    TRY(borrow_jars(*transfer, error));
    return address_parse(request->url, &(*transfer)->first, error);
}

void http_release(http_transfer *transfer)
{
    if (!transfer)
        return;
    http_transfer **link = &transfer->client->transfers;
    while (*link != transfer)
        link = &(*link)->next;
    *link = transfer->next;
    hop_end(&transfer->hop, &transfer->client->context);
    if (transfer->jars)
        transfer->jars->in_use = false;
    address_release(&transfer->first);
    free(transfer);
}

const http_reply *http_result(const http_transfer *transfer)
{
    return transfer->state == TRANSFER_DONE ? &transfer->hop.reply : NULL;
}

static ltve_status go_to(http_transfer *transfer, const char *url, ltve_error *error)
{
    const hop_context *context = &transfer->client->context;
    hop_end(&transfer->hop, context);
    transfer->state = TRANSFER_RUNNING;
    return hop_begin(&transfer->hop, context, &transfer->request, transfer->jars, url, error);
}

/* Every attempt begins at the first URL, since the links that it leads to expire. */
static ltve_status begin_attempt(http_transfer *transfer, ltve_error *error)
{
    transfer->redirects = 0;
    transfer->after_login = false;
    return go_to(transfer, transfer->first.url, error);
}

static ltve_status follow_redirect(http_transfer *transfer, const char *location, ltve_error *error)
{
    if (++transfer->redirects > MOST_REDIRECTS)
        return FAIL(error, LTVE_NETWORK,
                    "more than %d redirects; if this needs Earthdata Login, check the account "
                    "at " LOGIN_SITE ", or try EARTHDATA_TOKEN",
                    MOST_REDIRECTS);
    address next;
    bool usable = address_parse(location, &next, error) == LTVE_OK &&
                  (next.secure || next.loopback || !transfer->hop.target.secure);
    transfer->after_login |= transfer->hop.role != HOST_OTHER;
    ltve_status status = usable ? go_to(transfer, next.url, error)
                                : FAIL(error, LTVE_NETWORK,
                                       "redirected to an address that is not https, which was not "
                                       "followed; check the address, or try again later");
    address_release(&next);
    return status;
}

static ltve_status retry_or_fail(http_transfer *transfer, const refusal *why, ltve_error *error)
{
    const http_settings *settings = &transfer->client->context.settings;
    curl_off_t asked = 0;
    curl_easy_getinfo(transfer->hop.reply.handle, CURLINFO_RETRY_AFTER, &asked);
    if (!why->passing || settings->attempts == 1)
        return FAIL(error, LTVE_NETWORK, "%s; %s", why->cause, why->advice);
    if (++transfer->failures >= settings->attempts)
        return FAIL(error, LTVE_NETWORK, "%s, after %zu attempts; %s", why->cause,
                    transfer->failures, why->advice);
    if ((double)asked > LONGEST_RETRY_AFTER)
        return FAIL(error, LTVE_NETWORK, "%s; the server asks for a wait of %s: try again then",
                    why->cause, label_seconds((double)asked).text);

    double backoff = settings->retry_wait * exp2((double)transfer->failures - 1);
    double wait = fmax((double)asked, fmin(backoff, fmax(LONGEST_BACKOFF, settings->retry_wait)));
    observer_note(transfer->client->watcher, "%s: %s; trying again in %s", transfer->first.shown,
                  why->cause, label_seconds(wait).text);
    transfer->state = TRANSFER_WAITING;
    transfer->due = seconds_now() + wait;
    return LTVE_OK;
}

static ltve_status conclude_other(http_transfer *transfer, ltve_error *error)
{
    const http_hop *hop = &transfer->hop;
    const char *location = NULL;
    curl_easy_getinfo(hop->reply.handle, CURLINFO_REDIRECT_URL, &location);
    if (location)
        return follow_redirect(transfer, location, error);
    refusal why = refusal_of_reply(&hop->reply, &transfer->client->context.login, hop->role,
                                   transfer->after_login);
    return retry_or_fail(transfer, &why, error);
}

static ltve_status conclude_hop(http_transfer *transfer, CURLcode code, ltve_error *error)
{
    http_hop *hop = &transfer->hop;
    partial_file *file = transfer->request.file;
    if (code == CURLE_OK)
        reply_finish(&hop->reply);
    if (hop->reply.kind == REPLY_FAILED) {
        *error = hop->reply.error;
        return error->status;
    }
    if (hop->reply.kind == REPLY_WRONG_PART && hop->offset > 0) {
        TRY(partial_restart(file, NULL, error));
        return begin_attempt(transfer, error);
    }
    if (hop->reply.kind == REPLY_OTHER || hop->reply.kind == REPLY_WRONG_PART)
        return conclude_other(transfer, error);
    if (code == CURLE_OK && file && file->size < file->version.bytes)
        code = CURLE_PARTIAL_FILE;
    if (code != CURLE_OK) {
        refusal why = refusal_of_transport(code, hop->detail);
        return retry_or_fail(transfer, &why, error);
    }
    transfer->state = TRANSFER_DONE;
    return LTVE_OK;
}

static ltve_status name_failure(const http_transfer *transfer, ltve_error *error)
{
    const char *last = transfer->hop.target.host;
    if (last && strcmp(last, transfer->first.host) != 0)
        return error_prefix(error, "%s (redirected to %s)", transfer->first.shown, last);
    return error_prefix(error, "%s", transfer->first.shown);
}

static ltve_status conclude_finished_hops(http_client *client, bool *any, ltve_error *error)
{
    int left = 0;
    for (const CURLMsg *news; (news = curl_multi_info_read(client->context.multi, &left));) {
        http_transfer *transfer = client->transfers;
        while (transfer && transfer->hop.reply.handle != news->easy_handle)
            transfer = transfer->next;
        *any = true;
        if (transfer && conclude_hop(transfer, news->data.result, error) != LTVE_OK)
            return name_failure(transfer, error);
    }
    return LTVE_OK;
}

ltve_status http_advance(http_client *client, ltve_error *error)
{
    double now = seconds_now(), idle = POLL_SECONDS;
    for (http_transfer *transfer = client->transfers; transfer; transfer = transfer->next) {
        if (transfer->state != TRANSFER_WAITING)
            continue;
        if (transfer->due > now)
            idle = fmin(idle, transfer->due - now);
        else if (begin_attempt(transfer, error) != LTVE_OK)
            return name_failure(transfer, error);
    }
    int running = 0;
    bool any_finished = false;
    CURLMcode code = curl_multi_perform(client->context.multi, &running);
    TRY(conclude_finished_hops(client, &any_finished, error));
    if (code == CURLM_OK && !any_finished)
        code = curl_multi_poll(client->context.multi, NULL, 0, (int)ceil(1000 * idle), NULL);
    if (code != CURLM_OK)
        return FAIL(error, LTVE_NETWORK, "libcurl failed: %s", curl_multi_strerror(code));
    return LTVE_OK;
}

ltve_status http_perform(http_client *client, const http_request *request, http_transfer **transfer,
                         ltve_error *error)
{
    TRY(http_start(client, request, transfer, error));
    while (!http_result(*transfer))
        TRY(http_advance(client, error));
    return LTVE_OK;
}
