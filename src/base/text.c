#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/sizes.h"

void text_append(text_buffer *buffer, const char *format, ...)
{
    char *piece = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&piece, format, arguments);
    va_end(arguments);
    if (length < 0) {
        buffer->failed = true;
        return;
    }
    buffer->failed |=
        !ARRAY_RESERVE(buffer->data, buffer->capacity, buffer->length + (size_t)length + 1);
    if (!buffer->failed) {
        memcpy(buffer->data + buffer->length, piece, (size_t)length + 1);
        buffer->length += (size_t)length;
    }
    free(piece);
}

const char *text_of(const text_buffer *buffer)
{
    return buffer->length ? buffer->data : "";
}

void text_release(text_buffer *buffer)
{
    free(buffer->data);
    *buffer = (text_buffer){0};
}

void text_append_word(text_buffer *buffer, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=/.,:@%";
    if (word[0] && !word[strspn(word, plain)]) {
        text_append(buffer, " %s", word);
        return;
    }
    text_append(buffer, " '");
    for (; *word; word++)
        text_append(buffer, *word == '\'' ? "'\\'%c" : "%c", *word);
    text_append(buffer, "'");
}

bool text_list_add(text_list *list, const char *item)
{
    char *copy = ARRAY_RESERVE(list->items, list->capacity, list->count + 1) ? strdup(item) : NULL;
    if (copy)
        list->items[list->count++] = copy;
    return copy;
}

void text_list_release(text_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free((void *)list->items[i]);
    free((void *)list->items);
    *list = (text_list){0};
}

bool is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    while (*(words += strspn(words, " ,"))) {
        size_t size = strcspn(words, " ,");
        if (size == length && strncasecmp(word, words, length) == 0)
            return true;
        words += size;
    }
    return false;
}

char *text_format(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : text;
}

void text_make_printable(char *text)
{
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == 0x7f)
            *text = ' ';
}

const char *text_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

label label_bytes(double bytes)
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    label result;
    snprintf(result.text, sizeof result.text, "%.3g %s", bytes, units[unit]);
    return result;
}

label label_number(double value)
{
    label result;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, value);
        if (strtod(result.text, NULL) == value)
            break;
    }
    return result;
}

label label_seconds(double length)
{
    static const struct {
        double least, seconds;
        const char *name;
    } units[] = {{86400, 86400, "d"}, {3600, 3600, "h"}, {120, 60, "min"}, {0, 1, "s"}};
    size_t unit = 0;
    while (fabs(length) < units[unit].least)
        unit++;
    label result;
    snprintf(result.text, sizeof result.text, "%.4g %s", length / units[unit].seconds,
             units[unit].name);
    return result;
}

enum { LONGEST_COMPARED = 63 };

size_t edit_distance(const char *a, const char *b)
{
    size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            bool differs = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] = smaller_size(cost[i - 1][j - 1] + differs,
                                      smaller_size(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller_size(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

static const char *nearest_choice(const char *typed, const char *const *choices, size_t count)
{
    const char *word = typed + strspn(typed, "-");
    const char *nearest = NULL;
    size_t least = 2 + strlen(word) / 4;
    for (size_t i = 0; i < count; i++) {
        size_t distance = edit_distance(word, choices[i] + strspn(choices[i], "-"));
        if (distance < least) {
            least = distance;
            nearest = choices[i];
        }
    }
    for (size_t i = 0; i < count && !nearest && strlen(word) > 1; i++)
        if (strcasestr(choices[i], word))
            nearest = choices[i];
    return nearest;
}

ltve_status fail_unknown(ltve_error *error, const char *kind, const char *typed,
                         const char *const *choices, size_t count)
{
    const char *nearest = nearest_choice(typed, choices, count);
    if (nearest)
        return FAIL(error, LTVE_USAGE, "unknown %s '%s'; did you mean '%s'?", kind, typed, nearest);
    text_buffer all = {0};
    for (size_t i = 0; i < count; i++)
        text_append(&all, "%s%s", i ? ", " : "", choices[i]);
    error_set(error, LTVE_USAGE, "unknown %s '%s'; choose from %s", kind, typed, text_of(&all));
    text_release(&all);
    return LTVE_USAGE;
}

ltve_status choose_name(const char *kind, const char *typed, const char *const *choices,
                        size_t count, size_t *index, ltve_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(typed, choices[i]) == 0) {
            *index = i;
            return LTVE_OK;
        }
    return fail_unknown(error, kind, typed, choices, count);
}
