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
} hop_context;

/* One transfer at a time has these. After a login, Hyrax goes to whichever file its session last
 * asked for, so transfers that shared a session would get each other's files. */
typedef struct cookie_jars {
    CURLSH *login, *other; /* cookies ignore ports and may span a domain, so these are apart */
    bool in_use;
    struct cookie_jars *next;
} cookie_jars;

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
                      const cookie_jars *jars, const char *url, ltve_error *error);
void hop_end(http_hop *hop, const hop_context *context);

#endif
