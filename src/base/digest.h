/* A 64-bit hash (FNV-1a) that is built up from parts, to tell whether they are the same again. */
#ifndef LTVE_BASE_DIGEST_H
#define LTVE_BASE_DIGEST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t digest;

#define DIGEST_START UINT64_C(0xcbf29ce484222325)

static inline digest digest_bytes(digest sum, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum = (sum ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return sum;
}

static inline digest digest_text(digest sum, const char *text)
{
    return digest_bytes(sum, text, strlen(text) + 1);
}

static inline digest digest_number(digest sum, double number)
{
    return digest_bytes(sum, &number, sizeof number);
}

#define MOST_DIGESTS 1024

/* Zero-initialise it. Once it is full, it takes every further digest for new. */
typedef struct {
    digest items[MOST_DIGESTS];
    size_t count;
} digest_set;

static inline bool digest_set_has(const digest_set *set, digest wanted)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->items[i] == wanted)
            return true;
    return false;
}

/* Whether it was new. */
static inline bool digest_set_add(digest_set *set, digest added)
{
    if (digest_set_has(set, added))
        return false;
    if (set->count < MOST_DIGESTS)
        set->items[set->count++] = added;
    return true;
}

#endif
