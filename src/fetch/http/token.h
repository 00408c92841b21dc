/* What an Earthdata token says about itself. */
#ifndef LTVE_FETCH_HTTP_TOKEN_H
#define LTVE_FETCH_HTTP_TOKEN_H

#include <stdbool.h>

/* When a JSON Web Token expires, in seconds since 1970. False for any other kind of token. */
bool token_expiry(const char *token, double *time);

#endif
