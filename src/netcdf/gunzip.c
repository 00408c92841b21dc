#include "netcdf/gunzip.h"

#include <errno.h>
#include <string.h>
#include <zlib.h>

#include "base/text.h"

#define BLOCK_BYTES 32768

static ltve_status fail_to_write(ltve_error *error)
{
    return FAIL(error, LTVE_IO, "cannot unpack it: %s; set TMPDIR to a folder with more room",
                strerror(errno));
}

static ltve_status copy_blocks(gzFile packed, FILE *copy, double limit, ltve_error *error)
{
    char block[BLOCK_BYTES];
    double total = 0;
    for (int length; (length = gzread(packed, block, sizeof block)) > 0;) {
        total += length;
        if (total > limit)
            return FAIL(error, LTVE_TOO_LARGE,
                        "it unpacks to more than the limit of %s; unpack it with gunzip first",
                        label_bytes(limit).text);
        if (fwrite(block, 1, (size_t)length, copy) != (size_t)length)
            return fail_to_write(error);
    }
    int code = Z_OK;
    gzerror(packed, &code);
    if (code == Z_MEM_ERROR)
        return FAIL_MEMORY(error);
    if (code != Z_OK)
        return FAIL(error, LTVE_BAD_INPUT, "the gzip data is %s; download or copy it again",
                    code == Z_BUF_ERROR ? "truncated" : "damaged");
    return fflush(copy) == 0 ? LTVE_OK : fail_to_write(error);
}

ltve_status gunzip(const char *path, FILE *copy, double limit, ltve_error *error)
{
    gzFile packed = gzopen(path, "rbe");
    if (!packed)
        return FAIL(error, LTVE_IO, "cannot open it: %s", strerror(errno));
    ltve_status status = copy_blocks(packed, copy, limit, error);
    gzclose(packed);
    return status;
}
