/* Digests of files and strings, as hexadecimal text. */
#ifndef LTVE_FETCH_HTTP_CHECKSUM_H
#define LTVE_FETCH_HTTP_CHECKSUM_H

#include <stdbool.h>

#include "base/error.h"

typedef struct {
    char algorithm[16]; /* "" if there is no checksum */
    char hex[129];
} checksum;

/* Takes names such as MD5 and SHA-256. Gives no checksum unless both parts can be used. */
checksum checksum_from_text(const char *algorithm, const char *hex);

/* LTVE_BAD_INPUT if the file's digest is another. */
ltve_status checksum_verify(const checksum *expected, const char *path, ltve_error *error);

/* SHA-256, to recognise a URL later without keeping the secrets that it may hold. */
ltve_status checksum_of_text(const char *text, checksum *digest, ltve_error *error);

#endif
