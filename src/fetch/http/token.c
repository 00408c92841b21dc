#include "fetch/http/token.h"

#include <jansson.h>
#include <openssl/evp.h>
#include <string.h>

#define LONGEST_CLAIMS 4096 /* characters */

/* The claims are JSON in unpadded base64url, between the token's two dots (RFC 7519). */
bool token_expiry(const char *token, double *time)
{
    const char *claims = strchr(token, '.');
    size_t length = claims ? strcspn(++claims, ".") : 0;
    if (length == 0 || length > LONGEST_CLAIMS)
        return false;
    unsigned char encoded[LONGEST_CLAIMS + 4], decoded[LONGEST_CLAIMS + 4] = {0};
    for (size_t i = 0; i < length; i++)
        encoded[i] = claims[i] == '-' ? '+' : claims[i] == '_' ? '/' : (unsigned char)claims[i];
    while (length % 4)
        encoded[length++] = '=';
    if (EVP_DecodeBlock(decoded, encoded, (int)length) < 0)
        return false;
    json_t *members = json_loads((const char *)decoded, 0, NULL);
    *time = json_number_value(json_object_get(members, "exp"));
    json_decref(members);
    return *time > 0;
}
