#include "fetch/http/reply.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/resources.h"
#include "base/text.h"

#define ERROR_TEXT_LIMIT (64 << 10)
#define HEADERS_LIMIT (256 << 10)

/* libcurl has its own store of headers from 7.83 on, but Ubuntu 22.04 has 7.81. */
size_t reply_receive_header(char *line, size_t size, size_t count, void *context)
{
    text_buffer *headers = &((http_reply *)context)->headers;
    size_t bytes = size * count, length = bytes;
    if (bytes >= strlen("HTTP/") && strncmp(line, "HTTP/", strlen("HTTP/")) == 0)
        headers->length = 0; /* those of a proxy, or of an interim reply */
    while (length && isspace((unsigned char)line[length - 1]))
        length--;
    if (headers->length + length > HEADERS_LIMIT)
        return 0;
    text_append(headers, "%.*s%c", (int)length, line, '\0');
    return headers->failed ? 0 : bytes;
}

const char *reply_header(const http_reply *reply, const char *name)
{
    size_t length = strlen(name);
    for (size_t at = 0; at < reply->headers.length; at += strlen(reply->headers.data + at) + 1) {
        const char *line = reply->headers.data + at;
        if (strncasecmp(line, name, length) == 0 && line[length] == ':')
            return line + length + 1 + strspn(line + length + 1, " \t");
    }
    return NULL;
}

int64_t reply_announced_bytes(const http_reply *reply)
{
    curl_off_t bytes = -1;
    curl_easy_getinfo(reply->handle, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &bytes);
    return bytes;
}

static time_t header_time(const http_reply *reply, const char *name)
{
    const char *value = reply_header(reply, name);
    return value ? curl_getdate(value, NULL) : -1;
}

/* A date identifies a version only once its second has passed (RFC 9110, 8.8.2.2). */
static file_version version_of(const http_reply *reply, int64_t bytes)
{
    file_version version = {.bytes = bytes};
    time_t modified = header_time(reply, "Last-Modified"), now = header_time(reply, "Date");
    const char *validator = reply_header(reply, "ETag");
    if (validator && strncmp(validator, "W/", 2) == 0)
        return version;
    if (!validator && modified >= 0 && now > modified)
        validator = reply_header(reply, "Last-Modified");
    if (validator && strlen(validator) < sizeof version.validator)
        (void)snprintf(version.validator, sizeof version.validator, "%s", validator);
    return version;
}

static reply_kind fail_too_large(http_reply *reply)
{
    error_set(&reply->error, LTVE_TOO_LARGE,
              "the reply is larger than the %s expected at most; check the address, or try later",
              label_bytes((double)reply->limit).text);
    return REPLY_FAILED;
}

static reply_kind begin_whole_file(http_reply *reply)
{
    file_version version = version_of(reply, reply_announced_bytes(reply));
    if (version.bytes > reply->limit)
        return fail_too_large(reply);
    if (partial_restart(reply->file, &version, &reply->error) != LTVE_OK ||
        (version.bytes > 0 &&
         require_disk((double)version.bytes, reply->file->path, &reply->error) != LTVE_OK))
        return REPLY_FAILED;
    return REPLY_DATA;
}

/* Content-Range: bytes FIRST-LAST/TOTAL */
static reply_kind begin_rest_of_file(const http_reply *reply)
{
    const char *range = reply_header(reply, "Content-Range");
    const char *total = range ? strchr(range, '/') : NULL;
    if (!total || strncasecmp(range, "bytes ", strlen("bytes ")) != 0)
        return REPLY_WRONG_PART;
    int64_t offset = strtoll(range + strlen("bytes "), NULL, 10);
    int64_t bytes = isdigit((unsigned char)total[1]) ? strtoll(total + 1, NULL, 10) : -1;
    file_version version = version_of(reply, bytes);
    return partial_continues(reply->file, &version, offset) ? REPLY_DATA : REPLY_WRONG_PART;
}

static bool is_markup(const char *bytes, size_t count)
{
    size_t i = count >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    while (i < count && isspace((unsigned char)bytes[i]))
        i++;
    return i < count && bytes[i] == '<';
}

static reply_kind classify(http_reply *reply, const char *bytes, size_t count)
{
    curl_easy_getinfo(reply->handle, CURLINFO_RESPONSE_CODE, &reply->status);
    if (reply->status == HTTP_OK && !is_markup(bytes, count))
        return reply->file ? begin_whole_file(reply) : REPLY_DATA;
    if (reply->status == HTTP_PARTIAL_CONTENT && reply->file)
        return begin_rest_of_file(reply);
    if (reply->status == HTTP_BAD_RANGE && reply->file)
        return REPLY_WRONG_PART;
    return REPLY_OTHER;
}

static ltve_status keep_text(http_reply *reply, const char *bytes, size_t count)
{
    if (!ARRAY_RESERVE(reply->text, reply->capacity, reply->length + count + 1))
        return FAIL_MEMORY(&reply->error);
    memcpy(reply->text + reply->length, bytes, count);
    reply->length += count;
    reply->text[reply->length] = '\0';
    return LTVE_OK;
}

static reply_kind keep_data(http_reply *reply, const char *bytes, size_t count)
{
    int64_t held = reply->file ? reply->file->size : (int64_t)reply->length;
    if ((int64_t)count > reply->limit - held)
        return fail_too_large(reply);
    ltve_status status = reply->file ? partial_append(reply->file, bytes, count, &reply->error)
                                     : keep_text(reply, bytes, count);
    return status == LTVE_OK ? REPLY_DATA : REPLY_FAILED;
}

size_t reply_receive(char *bytes, size_t size, size_t count, void *context)
{
    http_reply *reply = context;
    count *= size;
    if (reply->kind == REPLY_AWAITED)
        reply->kind = classify(reply, bytes, count);
    if (reply->kind == REPLY_DATA)
        reply->kind = keep_data(reply, bytes, count);
    bool go_on = reply->kind == REPLY_DATA ||
                 (reply->kind == REPLY_OTHER && reply->length < ERROR_TEXT_LIMIT &&
                  keep_text(reply, bytes, count) == LTVE_OK);
    return go_on ? count : 0;
}

void reply_finish(http_reply *reply)
{
    if (reply->kind == REPLY_AWAITED)
        reply->kind = classify(reply, "", 0);
}
