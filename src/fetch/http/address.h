/* URLs, split by the same parser that will connect to them. */
#ifndef LTVE_FETCH_HTTP_ADDRESS_H
#define LTVE_FETCH_HTTP_ADDRESS_H

#include <stdbool.h>

#include "base/error.h"

/* Zero-initialised, it is safe to release. */
typedef struct {
    char *url;
    char *host, *port, *path;
    char *shown;   /* for messages: no user, password or query, which may be secrets */
    bool secure;   /* https */
    bool loopback; /* this machine, so plain http crosses no network */
    bool has_user; /* the URL itself holds credentials */
} address;

/* Accepts http and https only. A failure is LTVE_USAGE and does not quote the URL. */
ltve_status address_parse(const char *url, address *parsed, ltve_error *error);
void address_release(address *parsed);

/* Percent-encodes the spaces, brackets and accents that people leave in a path or query.
 * Newly allocated; NULL if memory has run out. */
char *address_encode(const char *typed);

/* A service's base URL without a final slash: the environment variable if set, else `usual`. */
ltve_status address_of_service(const char *variable, const char *usual, char **base,
                               ltve_error *error);

#endif
