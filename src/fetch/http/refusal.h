/* Turning a failed transfer into a cause, and advice on what to do about it. */
#ifndef LTVE_FETCH_HTTP_REFUSAL_H
#define LTVE_FETCH_HTTP_REFUSAL_H

#include "fetch/http/login.h"
#include "fetch/http/reply.h"

/* Holds no secret and no URL's query. */
typedef struct {
    char cause[1024];
    const char *advice;
    bool passing; /* another attempt may succeed */
} refusal;

/* For a reply of the kind REPLY_OTHER. `after_login` says that a listed host redirected here. */
refusal refusal_of_reply(const http_reply *reply, const earthdata_login *login, host_role role,
                         bool after_login);

/* For a transfer that libcurl could not finish. `detail` is its error buffer. */
refusal refusal_of_transport(CURLcode code, const char *detail);

#endif
