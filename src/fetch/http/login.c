#include "fetch/http/login.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "base/calendar.h"
#include "fetch/http/token.h"

#define EARTHDATA_HOSTS                                                                            \
    "urs.earthdata.nasa.gov,archive.podaac.earthdata.nasa.gov,opendap.earthdata.nasa.gov"
#define LOGIN_PATH "/oauth/"
#define BLANKS " \t\r\n"

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

earthdata_login login_from_environment(void)
{
    const char *hosts = setting("LTVE_EARTHDATA_HOSTS");
    return (earthdata_login){.token = setting("EARTHDATA_TOKEN"),
                             .username = setting("EARTHDATA_USERNAME"),
                             .password = setting("EARTHDATA_PASSWORD"),
                             .netrc = setting("NETRC"),
                             .hosts = hosts ? hosts : EARTHDATA_HOSTS};
}

static bool entry_matches(const char *entry, size_t length, const address *target)
{
    size_t host = strlen(target->host), port = strlen(target->port);
    if (length < host || strncasecmp(entry, target->host, host) != 0)
        return false;
    return length == host || (length == host + 1 + port && entry[host] == ':' &&
                              strncmp(entry + host + 1, target->port, port) == 0);
}

static bool is_listed(const char *hosts, const address *target)
{
    while (*hosts) {
        size_t length = strcspn(hosts, "," BLANKS);
        if (entry_matches(hosts, length, target))
            return true;
        hosts += length + strspn(hosts + length, "," BLANKS);
    }
    return false;
}

ltve_status login_role(const earthdata_login *login, const address *target, host_role *role,
                       ltve_error *error)
{
    *role = HOST_OTHER;
    bool listed = is_listed(login->hosts, target);
    if ((listed || target->has_user) && !target->secure && !target->loopback)
        return FAIL(error, LTVE_NETWORK,
                    "credentials are not sent over plain http to %s; use an https:// URL",
                    target->host);
    if (listed)
        *role = strncmp(target->path, LOGIN_PATH, strlen(LOGIN_PATH)) == 0 ? HOST_LOGIN : HOST_DATA;
    return LTVE_OK;
}

/* A pasted token often has a line end after it. */
static size_t trim_token(const char **token)
{
    *token += strspn(*token, BLANKS);
    size_t length = strlen(*token);
    while (length > 0 && isspace((unsigned char)(*token)[length - 1]))
        length--;
    return length;
}

ltve_status login_require_fresh(const earthdata_login *login, ltve_error *error)
{
    double expiry = 0;
    if (!login->token || !token_expiry(login->token, &expiry) || expiry > (double)time(NULL))
        return LTVE_OK;
    return FAIL(error, LTVE_NETWORK,
                "EARTHDATA_TOKEN expired on %s: generate a new token at " LOGIN_SITE
                ", or unset it to use a password",
                label_time(CALENDAR_STANDARD, expiry).text);
}

static ltve_status apply_token(const char *token, CURL *handle, ltve_error *error)
{
    size_t length = trim_token(&token);
    if (length == 0 || strcspn(token, BLANKS) < length)
        return FAIL(error, LTVE_USAGE,
                    "EARTHDATA_TOKEN has a space or line break in it; set it to the token alone");
    char *trimmed = strndup(token, length);
    if (!trimmed)
        return FAIL_MEMORY(error);
    curl_easy_setopt(handle, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
    curl_easy_setopt(handle, CURLOPT_XOAUTH2_BEARER, trimmed);
    free(trimmed);
    return LTVE_OK;
}

static ltve_status apply_password(const earthdata_login *login, CURL *handle, ltve_error *error)
{
    if (!login->username != !login->password)
        return FAIL(error, LTVE_USAGE, "set both EARTHDATA_USERNAME and EARTHDATA_PASSWORD");
    if (login->username) {
        curl_easy_setopt(handle, CURLOPT_USERNAME, login->username);
        curl_easy_setopt(handle, CURLOPT_PASSWORD, login->password);
        return LTVE_OK;
    }
    curl_easy_setopt(handle, CURLOPT_NETRC, (long)CURL_NETRC_OPTIONAL);
    if (login->netrc)
        curl_easy_setopt(handle, CURLOPT_NETRC_FILE, login->netrc);
    return LTVE_OK;
}

ltve_status login_apply(const earthdata_login *login, host_role role, CURL *handle,
                        ltve_error *error)
{
    if (role == HOST_DATA && login->token) {
        TRY(login_require_fresh(login, error));
        return apply_token(login->token, handle, error);
    }
    if (role == HOST_LOGIN && !login->token)
        return apply_password(login, handle, error);
    return LTVE_OK;
}

static void hide(char *text, const char *secret, size_t length)
{
    while (length > 0 && (text = memmem(text, strlen(text), secret, length)))
        for (size_t i = 0; i < length; i++)
            *text++ = '*';
}

void login_hide_secrets(const earthdata_login *login, char *text)
{
    const char *token = login->token;
    if (token) {
        size_t length = trim_token(&token);
        hide(text, token, length);
    }
    if (login->password)
        hide(text, login->password, strlen(login->password));
}
