#include "fetch/http/refusal.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRY_LATER "try again later: finished files are kept"
#define HYRAX_REASON "error message associated with your request was:"

typedef struct {
    char text[400];
} quotation;

/* Copies a server's words onto one line, leaving out anything shaped like a URL's query. */
static quotation quote(const char *text, size_t length)
{
    quotation words = {0};
    size_t used = 0;
    bool in_query = false;
    for (size_t i = 0; i < length && used + 1 < sizeof words.text; i++) {
        bool blank = (unsigned char)text[i] <= ' ';
        in_query = !blank && (in_query || text[i] == '?');
        if (blank && used > 0 && words.text[used - 1] != ' ')
            words.text[used++] = ' ';
        else if (!blank && !in_query && text[i] != '\\')
            words.text[used++] = text[i];
    }
    while (used > 0 && strchr(" .", words.text[used - 1]))
        words.text[--used] = '\0';
    return words;
}

static quotation quote_json(const json_t *body)
{
    const char *text = json_string_value(json_object_get(body, "error_description"));
    if (!text)
        text = json_string_value(json_array_get(json_object_get(body, "errors"), 0));
    return text ? quote(text, strlen(text)) : (quotation){0};
}

/* Reads one character of HTML's text, and moves past it. A tag is a blank. */
static char take_html_character(const char **html)
{
    static const char *const entities[] = {"\"&quot;", "'&apos;", "<&lt;", ">&gt;", "&&amp;"};
    const char *text = (*html)++;
    if (*text == '<') {
        *html = text + strcspn(text, ">");
        *html += **html != '\0';
        return ' ';
    }
    for (size_t i = 0; i < COUNT_OF(entities); i++) {
        const char *spelling = entities[i] + 1;
        if (strncmp(text, spelling, strlen(spelling)) == 0) {
            *html = text + strlen(spelling);
            return entities[i][0];
        }
    }
    if (strncmp(text, "&#", 2) != 0)
        return *text;
    char *end = NULL;
    long code = text[2] == 'x' ? strtol(text + 3, &end, 16) : strtol(text + 2, &end, 10);
    *html = end + (*end == ';');
    return (char)(code > ' ' && code <= '~' ? code : ' ');
}

/* Hyrax's pages all have much the same title. The reason comes further down. */
static quotation quote_hyrax(const char *body, const earthdata_login *login)
{
    const char *html = strstr(body, HYRAX_REASON);
    if (!html)
        return (quotation){0};
    html += strlen(HYRAX_REASON);
    const char *end = strcasestr(html, "</blockquote"), *pre = strcasestr(html, "</pre");
    end = pre && (!end || pre < end) ? pre : end;
    char plain[4096] = "";
    size_t length = 0;
    while (end && html < end && length + 1 < sizeof plain)
        plain[length++] = take_html_character(&html);
    login_hide_secrets(login, plain);
    return quote(plain, length);
}

/* Only known fields are quoted: a storage host's error page repeats the signed request. */
static quotation quote_fields(const char *body)
{
    static const char *const marks[][2] = {
        {"message=\"", "\";"},       /* ERDDAP */
        {"<b>message</b>", "</p>"},  /* older ERDDAP */
        {"<Message>", "</Message>"}, /* OPeNDAP and storage hosts */
        {"<error>", "</error>"},     /* CMR */
        {"<title>", "</title>"},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const char *first = strcasestr(body, marks[i][0]);
        const char *end = first ? strcasestr(first += strlen(marks[i][0]), marks[i][1]) : NULL;
        if (end)
            return quote(first, (size_t)(end - first));
    }
    return (quotation){0};
}

static const char *login_advice(const earthdata_login *login)
{
    if (login->token)
        return "Earthdata Login did not accept EARTHDATA_TOKEN, which may have expired: "
               "generate a new token at " LOGIN_SITE;
    if (login->username)
        return "Earthdata Login did not accept EARTHDATA_USERNAME and EARTHDATA_PASSWORD: "
               "check them by signing in at " LOGIN_SITE;
    return "this needs a free Earthdata Login account from " LOGIN_SITE ": set EARTHDATA_TOKEN, "
           "or EARTHDATA_USERNAME and EARTHDATA_PASSWORD, or add or correct its entry in ~/.netrc";
}

static void advise_on_access(refusal *why, long status, const char *body,
                             const earthdata_login *login, host_role role, bool after_login)
{
    if (strstr(body, "request blacklist")) {
        why->advice = "ERDDAP has blacklisted this address, as it does those that send several "
                      "requests at once: email its administrator to be taken off the list, and "
                      "then run one fetch at a time";
    } else if (role == HOST_OTHER && after_login && status == HTTP_FORBIDDEN) {
        why->passing = true; /* a signed link has a short life, and a new attempt gets a new one */
    } else if (role == HOST_OTHER) {
        why->advice = "check the address; if it needs Earthdata Login, note that credentials go "
                      "only to Earthdata's hosts, or to those in LTVE_EARTHDATA_HOSTS";
    } else if (status != HTTP_OK && strcasestr(body, "eula")) {
        why->advice = "accept the data's licence agreement (EULA) in a browser, signed in "
                      "at " LOGIN_SITE ", then run this again";
    } else if (status == HTTP_FORBIDDEN && !strcasestr(body, "token")) {
        why->advice = "your Earthdata account may not read this file: check its authorised "
                      "applications at " LOGIN_SITE;
    } else {
        why->advice = login_advice(login);
    }
}

/* ERDDAP gives the same fault under several statuses, so its words decide. */
static bool advise_on_erddap(refusal *why, long status, const char *body)
{
    why->passing = status == HTTP_TOO_LARGE; /* the server may be short of memory just now */
    if (strstr(body, "unknown datasetID"))
        why->advice = "ERDDAP has no such data set, or has dropped it for a while: check the "
                      "address (LTVE_ERDDAP_URL for a named source), try again later, or use "
                      "--source oscar-v2";
    else if (strcasestr(body, "no matching results") || strstr(body, "axis maximum") ||
             strstr(body, "axis minimum"))
        why->advice = "the server does not hold these dates or this area: check --start and "
                      "--domain, or use --source oscar-v2";
    else if (status == HTTP_TOO_LARGE || strcasestr(body, "too much data"))
        why->advice = "ask for a smaller --domain, or try again later";
    else if (strstr(body, "Query error"))
        why->advice = "the server's data set is not laid out as expected: check the address "
                      "(LTVE_ERDDAP_URL for a named source), or use --source oscar-v2";
    else
        return false;
    return true;
}

static void advise_on_status(refusal *why, long status)
{
    why->passing = status == HTTP_REQUEST_TIMEOUT || status == HTTP_TOO_MANY_REQUESTS ||
                   status == HTTP_SERVER_ERROR ||
                   (status >= HTTP_BAD_GATEWAY && status <= HTTP_GATEWAY_TIMEOUT);
    if (status == HTTP_TOO_MANY_REQUESTS)
        why->advice = "the server is limiting requests: try again later, or with --jobs 1";
    else if (status == HTTP_NOT_FOUND)
        why->advice = "the server has no such file: check the address, or try again later";
    else if (!why->passing)
        why->advice = "check the address and options, or try again later";
}

static void describe(refusal *why, long status, const char *body, const json_t *json,
                     quotation reason, host_role role)
{
    quotation words = *reason.text ? reason : json ? quote_json(json) : quote_fields(body);
    const char *page = json_string_value(json_object_get(json, "resolution_url"));
    bool has_page = page && role != HOST_OTHER;
    (void)snprintf(why->cause, sizeof why->cause, "%sHTTP %ld%s%s%s%s%.400s",
                   status == HTTP_OK ? "an HTML page came instead of data, with " : "", status,
                   *words.text ? " (" : "", words.text, *words.text ? ")" : "",
                   has_page ? "; see " : "", has_page ? page : "");
}

/* Hyrax reports a token that Earthdata Login rejects as a fault of its own. */
static bool blames_token(const quotation *reason, const earthdata_login *login)
{
    static const char *const signs[] = {"token", "oauth", "authenticat", "unauthori"};
    for (size_t i = 0; login->token && i < COUNT_OF(signs); i++)
        if (strcasestr(reason->text, signs[i]))
            return true;
    return false;
}

refusal refusal_of_reply(const http_reply *reply, const earthdata_login *login, host_role role,
                         bool after_login)
{
    if (reply->text)
        login_hide_secrets(login, reply->text);
    const char *body = reply->text ? reply->text : "";
    long status = reply->status;
    refusal why = {.advice = TRY_LATER};
    json_t *json = json_loads(body, 0, NULL);
    quotation reason = quote_hyrax(body, login);
    describe(&why, status, body, json, reason, role);
    json_decref(json);

    bool bad_header = status == HTTP_BAD_REQUEST && strstr(body, "Authorization header");
    if (status == HTTP_OK || status == HTTP_UNAUTHORIZED || status == HTTP_FORBIDDEN || bad_header)
        advise_on_access(&why, status, body, login, role, after_login);
    else if (status == HTTP_SERVER_ERROR && role == HOST_DATA && blames_token(&reason, login))
        why.advice = login_advice(login);
    else if (!advise_on_erddap(&why, status, body))
        advise_on_status(&why, status);
    return why;
}

refusal refusal_of_transport(CURLcode code, const char *detail)
{
    refusal why = {.advice = "check the network, then run this again: it carries on where it "
                             "stopped",
                   .passing = true};
    if (!*detail)
        detail = curl_easy_strerror(code);
    (void)snprintf(why.cause, sizeof why.cause, "%s", quote(detail, strlen(detail)).text);
    switch (code) {
    case CURLE_COULDNT_CONNECT:
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_RESOLVE_PROXY:
        why.advice = "the server is down or out of reach: check the network, the address and "
                     "any proxy (https_proxy), or try again later";
        break;
    case CURLE_OPERATION_TIMEDOUT:
        why.advice = "the transfer timed out: try again later, or with a longer --timeout";
        break;
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        why.advice = "the server's TLS certificate cannot be verified: install ca-certificates, "
                     "or set CURL_CA_BUNDLE to the file of your institution's authority";
        why.passing = false;
        break;
    default:
        break;
    }
    return why;
}
