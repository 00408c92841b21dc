#include "base/text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define LARGEST_FILE (16 << 20)
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Without a mark, the zero bytes of a first ASCII character show the encoding. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length < 4)
        return length == 2 && memcmp(bytes, "\xFF\xFE", 2) == 0 ? "UTF-16LE" : NULL;
    if (!bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (!bytes[2] && !bytes[3])
        return "UTF-32LE";
    if (!bytes[0] || memcmp(bytes, "\xFE\xFF", 2) == 0)
        return "UTF-16BE";
    return !bytes[1] || memcmp(bytes, "\xFF\xFE", 2) == 0 ? "UTF-16LE" : NULL;
}

/* `text` has room for twice the length, which is more than UTF-8 can need. */
static bool decode(char *bytes, size_t length, char *text)
{
    const char *encoding = wide_encoding(bytes, length);
    char *end = text;
    if (encoding) {
        iconv_t converter = iconv_open("UTF-8", encoding);
        if ((intptr_t)converter == -1)
            return false;
        size_t room = 2 * length;
        size_t result = iconv(converter, &bytes, &length, &end, &room);
        iconv_close(converter);
        if (result == (size_t)-1)
            return false;
    } else {
        end = mempcpy(text, bytes, length);
    }
    *end = '\0';
    if (text + strlen(text) != end)
        return false;
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (strncmp(text, BYTE_ORDER_MARK, mark) == 0)
        memmove(text, text + mark, strlen(text + mark) + 1);
    return true;
}

static ltve_status read_stream(FILE *stream, const char *path, char *bytes, char **text,
                               ltve_error *error)
{
    size_t length = fread(bytes, 1, LARGEST_FILE + 1, stream);
    if (ferror(stream))
        return FAIL(error, LTVE_IO, "cannot read %s: %s", path, strerror(errno));
    if (length > LARGEST_FILE)
        return FAIL(error, LTVE_TOO_LARGE, "%s is larger than the limit of %s", path,
                    label_bytes(LARGEST_FILE).text);
    *text = malloc(2 * length + 1);
    if (!*text)
        return FAIL_MEMORY(error);
    if (decode(bytes, length, *text))
        return LTVE_OK;
    free(*text);
    *text = NULL;
    return FAIL(error, LTVE_BAD_INPUT, "%s is not a text file; save it as plain text", path);
}

ltve_status text_file_read(const char *path, char **text, ltve_error *error)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(error, LTVE_IO, "cannot read %s: %s", path, strerror(errno));
    char *bytes = malloc(LARGEST_FILE + 1);
    ltve_status status = bytes ? read_stream(stream, path, bytes, text, error) : FAIL_MEMORY(error);
    free(bytes);
    (void)fclose(stream);
    return status;
}
