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
#define GROWTH 3 /* bytes of UTF-8 for one of any encoding, at most */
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

typedef struct {
    char *from, *to;
    size_t left, room;
} conversion;

/* Goes on until the bytes end, or one does not belong to the encoding. */
static bool convert(iconv_t converter, conversion *work)
{
    return (intptr_t)converter != -1 &&
           iconv(converter, &work->from, &work->left, &work->to, &work->room) != (size_t)-1;
}

/* Each byte that is not UTF-8 is taken as Windows-1252, so that text pasted from both is right. */
static bool convert_narrow(iconv_t converter, iconv_t fallback, conversion *work)
{
    while (!convert(converter, work)) {
        if (work->left == 0 || (intptr_t)converter == -1)
            return false;
        conversion one = {work->from, work->to, 1, work->room};
        if (!convert(fallback, &one)) /* five bytes mean nothing there either */
            *one.to++ = '?';
        *work = (conversion){work->from + 1, one.to, work->left - 1,
                             work->room - (size_t)(one.to - work->to)};
    }
    return true;
}

static ltve_status decode(const char *bytes, size_t length, bool keep_narrow, char **text,
                          ltve_error *error)
{
    char *decoded = *text = malloc(GROWTH * length + 1);
    if (!decoded)
        return FAIL_MEMORY(error);
    const char *wide = wide_encoding(bytes, length);
    iconv_t converters[] = {iconv_open("UTF-8", wide ? wide : "UTF-8"),
                            iconv_open("UTF-8", "WINDOWS-1252")};
    conversion work = {(char *)bytes, decoded, length, GROWTH * length};
    bool converted = true;
    if (wide)
        converted = convert(converters[0], &work);
    else if (keep_narrow)
        work.to = mempcpy(decoded, bytes, length);
    else
        converted = convert_narrow(converters[0], converters[1], &work);
    for (size_t i = 0; i < COUNT_OF(converters); i++)
        if ((intptr_t)converters[i] != -1)
            iconv_close(converters[i]);
    *work.to = '\0';
    if (!converted || decoded + strlen(decoded) != work.to) {
        free(decoded);
        *text = NULL;
        return FAIL(error, LTVE_BAD_INPUT, "it is not text");
    }
    size_t mark = strlen(BYTE_ORDER_MARK);
    if (strncmp(decoded, BYTE_ORDER_MARK, mark) == 0)
        memmove(decoded, decoded + mark, strlen(decoded + mark) + 1);
    return LTVE_OK;
}

ltve_status text_decode(const char *bytes, size_t length, char **text, ltve_error *error)
{
    return decode(bytes, length, false, text, error);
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
    ltve_status status = decode(bytes, length, true, text, error);
    if (status != LTVE_BAD_INPUT)
        return status;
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
