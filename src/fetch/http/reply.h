/* Receiving one HTTP reply: data goes to a partial file, and anything else to memory. */
#ifndef LTVE_FETCH_HTTP_REPLY_H
#define LTVE_FETCH_HTTP_REPLY_H

#include <curl/curl.h>

#include "base/text.h"
#include "fetch/http/partial.h"

enum {
    HTTP_OK = 200,
    HTTP_PARTIAL_CONTENT = 206,
    HTTP_BAD_REQUEST = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_REQUEST_TIMEOUT = 408,
    HTTP_TOO_LARGE = 413,
    HTTP_BAD_RANGE = 416,
    HTTP_TOO_MANY_REQUESTS = 429,
    HTTP_SERVER_ERROR = 500,
    HTTP_BAD_GATEWAY = 502,
    HTTP_GATEWAY_TIMEOUT = 504
};

typedef enum {
    REPLY_AWAITED,
    REPLY_DATA,       /* what was asked for */
    REPLY_OTHER,      /* a redirect, an error or a web page; its beginning is in `text` */
    REPLY_WRONG_PART, /* does not continue the partial file */
    REPLY_FAILED      /* could not be stored; see `error` */
} reply_kind;

/* Set the first three members, and zero the rest. */
typedef struct {
    CURL *handle;
    partial_file *file; /* NULL to keep the data in `text` */
    int64_t limit;      /* bytes of data, after decompression */

    reply_kind kind;
    long status;
    char *text; /* NUL-terminated, or NULL */
    size_t length, capacity;
    text_buffer headers; /* lines, each ending in NUL */
    ltve_error error;
} http_reply;

/* A CURLOPT_HEADERFUNCTION and a CURLOPT_WRITEFUNCTION, whose context is an http_reply. */
size_t reply_receive_header(char *line, size_t size, size_t count, void *context);
size_t reply_receive(char *bytes, size_t size, size_t count, void *context);

/* Settles `kind` and `status` after a transfer, which may have had no body. */
void reply_finish(http_reply *reply);

/* A header's value; NULL if there is none. */
const char *reply_header(const http_reply *reply, const char *name);

/* Content-Length, or -1. */
int64_t reply_announced_bytes(const http_reply *reply);

#endif
