/* Earthdata Login: which credentials there are, and where each may go. */
#ifndef LTVE_FETCH_HTTP_LOGIN_H
#define LTVE_FETCH_HTTP_LOGIN_H

#include <curl/curl.h>

#include "fetch/http/address.h"

#define LOGIN_SITE "https://urs.earthdata.nasa.gov"

/* Borrowed from the environment; NULL where a variable is unset or empty. */
typedef struct {
    const char *token, *username, *password, *netrc;
    const char *hosts; /* host[:port],... that may receive credentials */
} earthdata_login;

typedef enum {
    HOST_OTHER, /* gets nothing */
    HOST_DATA,  /* a listed host: gets the token and its own cookies */
    HOST_LOGIN  /* the OAuth pages of a listed host: get the password */
} host_role;

earthdata_login login_from_environment(void);

/* Fails for a listed host that is reached by plain http across a network. */
ltve_status login_role(const earthdata_login *login, const address *target, host_role *role,
                       ltve_error *error);

/* Fails if there is a token, and it says itself that it has expired. */
ltve_status login_require_fresh(const earthdata_login *login, ltve_error *error);

/* Gives a handle the credentials for `role`. The handle must not follow redirects. */
ltve_status login_apply(const earthdata_login *login, host_role role, CURL *handle,
                        ltve_error *error);

/* Overwrites the token and the password wherever a server has echoed them. */
void login_hide_secrets(const earthdata_login *login, char *text);

#endif
