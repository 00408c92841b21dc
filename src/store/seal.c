#include "store/seal.h"

#include <netcdf.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/sizes.h"
#include "base/text.h"
#include "netcdf/values.h"

enum { BLOCK_VALUES = 1 << 17, MOST_RANK = 3 };

#define NC_TRY(call)                                                                               \
    do {                                                                                           \
        int code_ = (call);                                                                        \
        if (code_ != NC_NOERR)                                                                     \
            return code_;                                                                          \
    } while (0)

/* Each attribute and variable has a CRC of its own. These are added, since tools reorder them. */
static uLong with_name(uLong crc, const char *name)
{
    return crc32_z(crc, (const Bytef *)name, strlen(name) + 1);
}

static int add_attribute(int ncid, int varid, const char *name, uLong crc, uint32_t *sum)
{
    nc_type type = NC_NAT;
    size_t count = 0, size = 0;
    NC_TRY(nc_inq_att(ncid, varid, name, &type, &count));
    NC_TRY(nc_inq_type(ncid, type, NULL, &size));
    Bytef *bytes = calloc(count + 1, size);
    if (!bytes)
        return NC_ENOMEM;
    int code = type < NC_STRING ? nc_get_att(ncid, varid, name, bytes) : NC_NOERR;
    *sum += (uint32_t)crc32_z(with_name(crc, name), bytes, count * size);
    free(bytes);
    return code;
}

static int add_attributes(int ncid, int varid, uLong crc, uint32_t *sum)
{
    char name[NC_MAX_NAME + 1];
    int count = 0;
    NC_TRY(nc_inq_varnatts(ncid, varid, &count));
    for (int i = 0; i < count; i++) {
        NC_TRY(nc_inq_attname(ncid, varid, i, name));
        if (varid != NC_GLOBAL || !is_among(name, "history NCO " SEAL_ATTRIBUTE))
            NC_TRY(add_attribute(ncid, varid, name, crc, sum));
    }
    return NC_NOERR;
}

typedef struct {
    int id, rank;
    size_t value_size, shape[MOST_RANK]; /* with leading ones */
    uLong crc;                           /* of its name, type and dimensions */
} variable;

static int describe_variable(int ncid, int varid, variable *found)
{
    char name[NC_MAX_NAME + 1];
    int dims[NC_MAX_VAR_DIMS];
    nc_type type = NC_NAT;
    *found = (variable){.id = varid, .shape = {1, 1, 1}};
    NC_TRY(nc_inq_var(ncid, varid, name, &type, &found->rank, dims, NULL));
    if (found->rank > MOST_RANK || type >= NC_STRING)
        return NC_EBADTYPE;
    found->crc = with_name((uLong)type, name);
    for (int i = 0; i < found->rank; i++) {
        size_t *length = &found->shape[MOST_RANK - found->rank + i];
        NC_TRY(nc_inq_dim(ncid, dims[i], name, length));
        found->crc = with_name(with_name(found->crc, name), label_number((double)*length).text);
    }
    return nc_inq_type(ncid, type, NULL, &found->value_size);
}

static int add_values(int ncid, const variable *stored, uint32_t *sum)
{
    size_t rows = stored->shape[1], columns = stored->shape[2];
    size_t most_rows = BLOCK_VALUES / (columns + 1) + 1;
    Bytef *block = calloc(most_rows * columns + 1, stored->value_size);
    int code = block ? NC_NOERR : NC_ENOMEM, absent = MOST_RANK - stored->rank;
    uLong crc = stored->crc;
    for (size_t plane = 0; plane < stored->shape[0]; plane++)
        for (size_t row = 0; code == NC_NOERR && row < rows; row += most_rows) {
            const size_t start[] = {plane, row, 0};
            const size_t count[] = {1, smaller_size(rows - row, most_rows), columns};
            code = nc_get_vara(ncid, stored->id, start + absent, count + absent, block);
            crc = crc32_z(crc, block, count[1] * columns * stored->value_size);
        }
    free(block);
    *sum += (uint32_t)crc;
    return code;
}

static int checksum_of(int ncid, seal_part part, double *checksum)
{
    uint32_t sum = 0;
    int count = 0;
    NC_TRY(nc_inq_nvars(ncid, &count));
    if (part == SEAL_HEADER)
        NC_TRY(add_attributes(ncid, NC_GLOBAL, 0, &sum));
    for (int varid = 0; varid < count; varid++) {
        variable stored;
        NC_TRY(describe_variable(ncid, varid, &stored));
        sum += (uint32_t)stored.crc;
        NC_TRY(part == SEAL_HEADER ? add_attributes(ncid, varid, stored.crc, &sum)
                                   : add_values(ncid, &stored, &sum));
    }
    *checksum = sum;
    return NC_NOERR;
}

int seal_write(int ncid)
{
    double checksums[2];
    NC_TRY(checksum_of(ncid, SEAL_HEADER, &checksums[SEAL_HEADER]));
    NC_TRY(checksum_of(ncid, SEAL_VALUES, &checksums[SEAL_VALUES]));
    return nc_put_att_double(ncid, NC_GLOBAL, SEAL_ATTRIBUTE, NC_DOUBLE, 2, checksums);
}

int seal_check(int ncid, seal_part part, bool *intact)
{
    double recorded[2], found = 0;
    size_t count = 0;
    *intact = false;
    if (nc_inq_attlen(ncid, NC_GLOBAL, SEAL_ATTRIBUTE, &count) != NC_NOERR || count != 2 ||
        nc_get_att_double(ncid, NC_GLOBAL, SEAL_ATTRIBUTE, recorded) != NC_NOERR)
        return NC_NOERR;
    int code = checksum_of(ncid, part, &found);
    *intact = code == NC_NOERR && found == recorded[part];
    return code == NC_EBADTYPE ? NC_NOERR : code; /* ltve writes no such variable */
}
