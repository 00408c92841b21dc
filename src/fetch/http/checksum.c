#include "fetch/http/checksum.h"

#include <ctype.h>
#include <errno.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

checksum checksum_from_text(const char *algorithm, const char *hex)
{
    checksum sum = {0};
    size_t length = 0;
    for (; *algorithm && length + 1 < sizeof sum.algorithm; algorithm++)
        if (*algorithm != '-')
            sum.algorithm[length++] = (char)toupper((unsigned char)*algorithm);
    const EVP_MD *method = EVP_get_digestbyname(sum.algorithm);
    size_t digits = strlen(hex);
    if (!method || digits == 0 || digits != 2 * (size_t)EVP_MD_size(method) ||
        strspn(hex, "0123456789abcdefABCDEF") != digits)
        return (checksum){0};
    (void)snprintf(sum.hex, sizeof sum.hex, "%s", hex);
    return sum;
}

static void write_hex(const unsigned char *bytes, size_t count, checksum *digest)
{
    for (size_t i = 0; i < count; i++)
        (void)snprintf(digest->hex + 2 * i, 3, "%02x", bytes[i]);
}

static bool digest_stream(FILE *stream, const char *algorithm, checksum *digest)
{
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool good = context && EVP_DigestInit_ex(context, EVP_get_digestbyname(algorithm), NULL);
    unsigned char block[1 << 16];
    size_t length = 0;
    while (good && (length = fread(block, 1, sizeof block, stream)) > 0)
        good = EVP_DigestUpdate(context, block, length);
    unsigned size = 0;
    good = good && !ferror(stream) && EVP_DigestFinal_ex(context, block, &size);
    write_hex(block, size, digest);
    EVP_MD_CTX_free(context);
    return good;
}

ltve_status checksum_verify(const checksum *expected, const char *path, ltve_error *error)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(error, LTVE_IO, "cannot read %s: %s", path, strerror(errno));
    checksum found = {0};
    bool computed = digest_stream(stream, expected->algorithm, &found);
    (void)fclose(stream);
    if (!computed)
        return FAIL(error, LTVE_IO, "cannot compute the %s checksum of %s", expected->algorithm,
                    path);
    if (strcasecmp(found.hex, expected->hex) != 0)
        return FAIL(error, LTVE_BAD_INPUT, "its %s checksum is %s, but the catalogue says %s",
                    expected->algorithm, found.hex, expected->hex);
    return LTVE_OK;
}

ltve_status checksum_of_text(const char *text, checksum *digest, ltve_error *error)
{
    unsigned char bytes[EVP_MAX_MD_SIZE];
    unsigned size = 0;
    *digest = (checksum){.algorithm = "SHA256"};
    if (!EVP_Digest(text, strlen(text), bytes, &size, EVP_sha256(), NULL))
        return FAIL_MEMORY(error);
    write_hex(bytes, size, digest);
    return LTVE_OK;
}
