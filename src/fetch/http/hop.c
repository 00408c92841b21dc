#include "fetch/http/hop.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CONNECT_SECONDS 30.0

static bool add_header(http_hop *hop, const char *line)
{
    struct curl_slist *longer = curl_slist_append(hop->headers, line);
    if (longer)
        hop->headers = longer;
    return longer != NULL;
}

static bool ask_for_rest(http_hop *hop, const partial_file *file)
{
    hop->offset = partial_resume_offset(file);
    if (hop->offset == 0)
        return true;
    char line[sizeof file->version.validator + sizeof "If-Range: "];
    (void)snprintf(line, sizeof line, "%" PRId64 "-", hop->offset);
    curl_easy_setopt(hop->reply.handle, CURLOPT_RANGE, line);
    (void)snprintf(line, sizeof line, "If-Range: %s", file->version.validator);
    return !file->version.validator[0] || add_header(hop, line);
}

static void set_connection(const http_hop *hop, const http_settings *settings)
{
    CURL *handle = hop->reply.handle;
    curl_easy_setopt(handle, CURLOPT_URL, hop->target.url);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "ltve/" LTVE_VERSION);
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT,
                     (long)ceil(fmin(settings->timeout, CONNECT_SECONDS)));
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, (long)ceil(settings->timeout));
    if (hop->target.loopback) /* a proxy would take plain http off this machine */
        curl_easy_setopt(handle, CURLOPT_NOPROXY, "*");

    const char *authorities = getenv("CURL_CA_BUNDLE");
    if (!authorities || !*authorities)
        authorities = getenv("SSL_CERT_FILE");
    if (authorities && *authorities)
        curl_easy_setopt(handle, CURLOPT_CAINFO, authorities);
}

static void set_reception(http_hop *hop, const cookie_jars *jars, const http_request *request)
{
    CURL *handle = hop->reply.handle;
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, hop->headers);
    curl_easy_setopt(handle, CURLOPT_NOBODY, (long)request->head_only);
    curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, hop->detail);
    curl_easy_setopt(handle, CURLOPT_HEADERFUNCTION, reply_receive_header);
    curl_easy_setopt(handle, CURLOPT_HEADERDATA, &hop->reply);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, reply_receive);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, &hop->reply);
    curl_easy_setopt(handle, CURLOPT_SHARE, hop->role == HOST_OTHER ? jars->other : jars->login);
    curl_easy_setopt(handle, CURLOPT_COOKIEFILE, ""); /* turns cookies on, in memory only */
    if (!request->file && !request->head_only)        /* a file's ranges must count its own bytes */
        curl_easy_setopt(handle, CURLOPT_ACCEPT_ENCODING, "");
}

ltve_status hop_begin(http_hop *hop, const hop_context *context, const http_request *request,
                      const cookie_jars *jars, const char *url, ltve_error *error)
{
    TRY(address_parse(url, &hop->target, error));
    TRY(login_role(&context->login, &hop->target, &hop->role, error));
    if (!request->log_in)
        hop->role = HOST_OTHER;
    hop->reply =
        (http_reply){.handle = curl_easy_init(), .file = request->file, .limit = request->limit};
    if (!hop->reply.handle || (request->header && !add_header(hop, request->header)) ||
        (request->file && !ask_for_rest(hop, request->file)))
        return FAIL_MEMORY(error);
    set_connection(hop, &context->settings);
    set_reception(hop, jars, request);
    TRY(login_apply(&context->login, hop->role, hop->reply.handle, error));
    if (curl_multi_add_handle(context->multi, hop->reply.handle) != CURLM_OK)
        return FAIL_MEMORY(error);
    return LTVE_OK;
}

void hop_end(http_hop *hop, const hop_context *context)
{
    if (hop->reply.handle) {
        curl_multi_remove_handle(context->multi, hop->reply.handle);
        curl_easy_cleanup(hop->reply.handle);
    }
    curl_slist_free_all(hop->headers);
    free(hop->reply.text);
    text_release(&hop->reply.headers);
    address_release(&hop->target);
    *hop = (http_hop){0};
}
