/* Building strings, and wording that many messages share. */
#ifndef LTVE_BASE_TEXT_H
#define LTVE_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* A growing string. Zero-initialise it; `failed` stays set once memory has run out. */
typedef struct {
    char *data;
    size_t length, capacity;
    bool failed;
} text_buffer;

void text_append(text_buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
const char *text_of(const text_buffer *buffer); /* never NULL */
void text_release(text_buffer *buffer);

/* Appends a blank and `word`, quoted for a shell if need be. */
void text_append_word(text_buffer *buffer, const char *word);

/* Strings that the list owns. Zero-initialise it. */
typedef struct {
    const char **items;
    size_t count, capacity;
} text_list;

bool text_list_add(text_list *list, const char *item); /* copies; false if memory has run out */
void text_list_release(text_list *list);

/* Whether `word` is among the blank-separated `words`, in any case. */
bool is_among(const char *word, const char *words);

/* A newly allocated string, or NULL if memory has run out. */
char *text_format(const char *format, ...) PRINTF_LIKE(1);

/* Replaces control characters by spaces, in place. */
void text_make_printable(char *text);

/* The part of a path after its last slash. */
const char *text_base_name(const char *path);

/* A short string returned by value, for use as an argument: label_bytes(n).text */
typedef struct {
    char text[64];
} label;

label label_bytes(double bytes);    /* "12.5 MB" */
label label_number(double value);   /* the shortest form that reads back as the same double */
label label_seconds(double length); /* "50 d", "6 h", "90 s" */

/* Levenshtein distance without regard to case; swapping two letters counts once. */
size_t edit_distance(const char *a, const char *b);

/* Fails with LTVE_USAGE: "unknown <kind> '<typed>'", then the nearest choice or else all. */
ltve_status fail_unknown(ltve_error *error, const char *kind, const char *typed,
                         const char *const *choices, size_t count);

/* The index of `typed` among `choices`, in any letter case; otherwise as fail_unknown. */
ltve_status choose_name(const char *kind, const char *typed, const char *const *choices,
                        size_t count, size_t *index, ltve_error *error);

#endif
