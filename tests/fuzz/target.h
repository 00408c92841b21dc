/* What the fuzz targets share. */
#ifndef LTVE_TESTS_FUZZ_TARGET_H
#define LTVE_TESTS_FUZZ_TARGET_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) require(condition, #condition)

static inline void require(bool holds, const char *condition)
{
    if (holds)
        return;
    fprintf(stderr, "does not hold: %s\n", condition);
    abort();
}

/* The input as a string in a block of just its size, so that reading past its end is caught. */
static inline char *input_text(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    REQUIRE(text != NULL);
    return text;
}

/* Whether a call succeeded. If not, it must have explained itself in one line. */
static inline bool succeeded(ltve_status status, const ltve_error *error)
{
    REQUIRE(status == LTVE_OK || (error->message[0] && !strpbrk(error->message, "\r\n")));
    return status == LTVE_OK;
}

#endif
