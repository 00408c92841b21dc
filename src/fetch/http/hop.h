/* One request to one host. Redirects are followed a hop at a time, each on a fresh handle, so
 * that nothing meant for one host can reach the next. */
#ifndef LTVE_FETCH_HTTP_HOP_H
#define LTVE_FETCH_HTTP_HOP_H

#include "fetch/http/http.h"

/* What all hops share. */
typedef struct {
    http_settings settings;
    earthdata_login login;
    CURLM *multi;
    /* Cookies ignore ports and may span a domain, so the login's are kept apart. */
    CURLSH *login_cookies, *other_cookies;
} hop_context;

/* Zero-initialised, it is safe to end. It must not move while it runs. */
typedef struct {
    address target;
    host_role role;
    int64_t offset; /* the first byte that was asked for */
    struct curl_slist *headers;
    char detail[CURL_ERROR_SIZE];
    http_reply reply;
} http_hop;

/* Adds a request for `url` to the multi handle. End the hop whatever the status. */
ltve_status hop_begin(http_hop *hop, const hop_context *context, const http_request *request,
                      const char *url, ltve_error *error);
void hop_end(http_hop *hop, const hop_context *context);

#endif
