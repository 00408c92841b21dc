#include "fetch/http/address.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"

static char *copy_part(CURLU *parts, CURLUPart which, unsigned flags)
{
    char *part = NULL;
    if (curl_url_get(parts, which, &part, flags) != CURLUE_OK)
        return NULL;
    char *copy = strdup(part);
    curl_free(part);
    return copy;
}

static bool is_loopback(const char *host)
{
    struct in_addr number;
    if (inet_pton(AF_INET, host, &number) == 1)
        return ntohl(number.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

static bool split(CURLU *parts, address *parsed)
{
    char *user = copy_part(parts, CURLUPART_USER, 0);
    parsed->has_user = user != NULL;
    free(user);
    parsed->url = copy_part(parts, CURLUPART_URL, 0);
    parsed->host = copy_part(parts, CURLUPART_HOST, 0);
    parsed->port = copy_part(parts, CURLUPART_PORT, CURLU_DEFAULT_PORT);
    parsed->path = copy_part(parts, CURLUPART_PATH, 0);

    const CURLUPart secret[] = {CURLUPART_USER, CURLUPART_PASSWORD, CURLUPART_QUERY,
                                CURLUPART_FRAGMENT};
    for (size_t i = 0; i < COUNT_OF(secret); i++)
        curl_url_set(parts, secret[i], NULL, 0);
    parsed->shown = copy_part(parts, CURLUPART_URL, 0);
    if (!parsed->url || !parsed->host || !parsed->port || !parsed->path || !parsed->shown)
        return false;
    parsed->loopback = is_loopback(parsed->host);
    return true;
}

ltve_status address_parse(const char *url, address *parsed, ltve_error *error)
{
    *parsed = (address){.secure = strncasecmp(url, "https://", strlen("https://")) == 0};
    if (!parsed->secure && strncasecmp(url, "http://", strlen("http://")) != 0)
        return FAIL(error, LTVE_USAGE, "a URL must begin with https:// or http://");
    CURLU *parts = curl_url();
    if (!parts)
        return FAIL_MEMORY(error);
    ltve_status status = LTVE_OK;
    CURLUcode code = curl_url_set(parts, CURLUPART_URL, url, 0);
    if (code != CURLUE_OK)
        status = FAIL(error, LTVE_USAGE, "not a valid URL: %s", curl_url_strerror(code));
    else if (!split(parts, parsed))
        status = FAIL_MEMORY(error);
    curl_url_cleanup(parts);
    if (status != LTVE_OK)
        address_release(parsed);
    return status;
}

void address_release(address *parsed)
{
    free(parsed->url);
    free(parsed->host);
    free(parsed->port);
    free(parsed->path);
    free(parsed->shown);
    *parsed = (address){0};
}

char *address_encode(const char *typed)
{
    const char *rest = strstr(typed, "://");
    rest = rest ? rest + strlen("://") : typed;
    rest += strcspn(rest, "/?");
    text_buffer encoded = {0};
    text_append(&encoded, "%.*s", (int)(rest - typed), typed);
    for (; *rest; rest++) {
        unsigned char byte = (unsigned char)*rest;
        if (byte > '~' || strchr(" []", byte))
            text_append(&encoded, "%%%02X", byte);
        else
            text_append(&encoded, "%c", byte);
    }
    char *url = encoded.failed ? NULL : strdup(text_of(&encoded));
    text_release(&encoded);
    return url;
}

ltve_status address_of_service(const char *variable, const char *usual, char **base,
                               ltve_error *error)
{
    const char *url = getenv(variable);
    if (!url || !*url)
        url = usual;
    address checked;
    if (address_parse(url, &checked, error) != LTVE_OK)
        return error_prefix(error, "%s", variable);
    address_release(&checked);
    size_t length = strlen(url);
    while (url[length - 1] == '/')
        length--;
    *base = strndup(url, length);
    return *base ? LTVE_OK : FAIL_MEMORY(error);
}
