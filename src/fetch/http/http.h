/* HTTP requests that follow redirects, log in and retry. Many run at once, on one thread. */
#ifndef LTVE_FETCH_HTTP_HTTP_H
#define LTVE_FETCH_HTTP_HTTP_H

#include "base/observer.h"
#include "fetch/http/login.h"
#include "fetch/http/reply.h"

typedef struct {
    size_t attempts;   /* for each request */
    double retry_wait; /* s before the second attempt; it doubles after each */
    double timeout;    /* s without any data */
} http_settings;

/* What it points to must outlive the transfer. */
typedef struct {
    const char *url;
    const char *header; /* one more request header, or NULL */
    bool log_in;        /* listed hosts get credentials */
    bool head_only;
    partial_file *file; /* NULL to receive text */
    int64_t limit;      /* bytes */
} http_request;

typedef struct http_client http_client;
typedef struct http_transfer http_transfer;

ltve_status http_open(const http_settings *settings, const observer *watcher, http_client **client,
                      ltve_error *error);

/* Every transfer must have been released. Accepts NULL. */
void http_close(http_client *client);

/* Queues a request, which http_advance then carries out. */
ltve_status http_start(http_client *client, const http_request *request, http_transfer **transfer,
                       ltve_error *error);

/* Works on all transfers for a moment. Fails as soon as any of them has failed for good. */
ltve_status http_advance(http_client *client, ltve_error *error);

/* The complete reply, or NULL while the transfer is under way. */
const http_reply *http_result(const http_transfer *transfer);

/* Stops the transfer if need be. Accepts NULL. */
void http_release(http_transfer *transfer);

/* Starts a request and waits for its result. Release `transfer` whatever the status. */
ltve_status http_perform(http_client *client, const http_request *request, http_transfer **transfer,
                         ltve_error *error);

#endif
