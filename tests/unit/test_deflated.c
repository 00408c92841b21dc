/* Blocks inflated outside the lock, against netCDF's own reading of seeded random variables. */
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "levels.h"
#include "netcdf/access.h"
#include "netcdf/deflated.h"

enum { RANK = 3, SIDE = 12, VALUES = SIDE * SIDE * SIDE, ROUNDS = 96 };
#define OK(call) assert_int_equal(call, NC_NOERR)

typedef enum { PLAIN, FOREIGN_ORDER, CHECKSUMMED, UNCOMPRESSED, UNWRITTEN, ENDS_EARLY } oddity;

typedef struct {
    nc_type type;
    int shuffle;
    oddity odd;
    size_t chunk[RANK];
} layout;

static char path[] = "/tmp/ltve-deflated-XXXXXX";
static const size_t origin[RANK] = {0}, whole[RANK] = {SIDE, SIDE, SIDE};

/* Returns the open file, whose variable 0 has the layout. */
static int write_and_open(layout stored, gsl_rng *random)
{
    int ncid = 0, varid = 0, other = 0, dims[RANK];
    OK(nc_create(path, NC_NETCDF4 | NC_CLOBBER, &ncid));
    for (int i = 0; i < RANK; i++)
        OK(nc_def_dim(ncid, (char[]){(char)('a' + i), 0}, i ? SIDE : NC_UNLIMITED, &dims[i]));
    OK(nc_def_var(ncid, "u", stored.type, RANK, dims, &varid));
    OK(nc_def_var(ncid, "v", NC_FLOAT, RANK, dims, &other));
    OK(nc_def_var_chunking(ncid, varid, NC_CHUNKED, stored.chunk));
    OK(nc_def_var_deflate(ncid, varid, stored.shuffle, stored.odd != UNCOMPRESSED, 1));
    if (stored.odd == CHECKSUMMED)
        OK(nc_def_var_fletcher32(ncid, varid, NC_FLETCHER32));
    if (stored.odd == FOREIGN_ORDER)
        OK(nc_def_var_endian(ncid, varid,
                             __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? NC_ENDIAN_LITTLE
                                                                    : NC_ENDIAN_BIG));
    double values[VALUES];
    for (size_t i = 0; i < VALUES; i++)
        values[i] = between(random, stored.type == NC_USHORT ? 0 : -3e4, 3e4);
    const size_t written[] = {SIDE - (stored.odd == ENDS_EARLY), stored.odd == UNWRITTEN ? 1 : SIDE,
                              SIDE};
    OK(nc_put_vara_double(ncid, varid, origin, written, values));
    if (stored.odd == ENDS_EARLY)
        OK(nc_put_vara_double(ncid, other, origin, whole, values));
    OK(nc_close(ncid));
    OK(nc_open(path, NC_NOWRITE, &ncid));
    return ncid;
}

static bool is_read_alike(int ncid, const size_t *start, const size_t *count)
{
    double values[VALUES] = {0}, expected[VALUES] = {0};
    netcdf_lock();
    deflated_block *block = deflated_fetch(ncid, 0, start, count);
    netcdf_unlock();
    if (!deflated_finish(block, values))
        return false;
    OK(nc_get_vara_double(ncid, 0, start, count, expected));
    assert_memory_equal(values, expected, sizeof values);
    return true;
}

static void any_block_has_the_values_that_netcdf_gives(void **state)
{
    static const nc_type types[] = {NC_SHORT, NC_INT, NC_FLOAT, NC_DOUBLE};
    if (!deflated_available())
        skip();
    size_t taken = 0;
    for (size_t round = 0; round < ROUNDS; round++) {
        layout stored = {types[round % 4], (int)(round / 4 % 2), PLAIN, {0}};
        size_t start[RANK], count[RANK];
        for (size_t i = 0; i < RANK; i++) {
            stored.chunk[i] = 1 + gsl_rng_uniform_int(*state, 7);
            count[i] = 1 + gsl_rng_uniform_int(*state, SIDE);
            start[i] = gsl_rng_uniform_int(*state, SIDE + 1 - count[i]);
        }
        int ncid = write_and_open(stored, *state);
        taken += is_read_alike(ncid, start, count);
        assert_true(is_read_alike(ncid, origin, whole));
        OK(nc_close(ncid));
    }
    assert_true(taken > ROUNDS / 4 && taken < ROUNDS);
}

static void unusual_layouts_are_left_to_netcdf(void **state)
{
    for (oddity odd = PLAIN; odd <= ENDS_EARLY; odd++) {
        int ncid = write_and_open((layout){odd ? NC_FLOAT : NC_USHORT, 1, odd, {2, 6, 6}}, *state);
        assert_false(is_read_alike(ncid, origin, whole));
        OK(nc_close(ncid));
    }
}

/* Random doubles barely compress, so they fill the end of the file. */
static void a_damaged_chunk_is_left_to_netcdf(void **state)
{
    OK(nc_close(write_and_open((layout){NC_DOUBLE, 0, PLAIN, {SIDE, SIDE, SIDE}}, *state)));
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    assert_int_equal(fseek(file, -(long)(VALUES * sizeof(double)) / 2, SEEK_END), 0);
    assert_true(fputs("damage", file) >= 0 && fclose(file) == 0);
    int ncid = 0;
    double values[VALUES];
    OK(nc_open(path, NC_NOWRITE, &ncid));
    assert_false(is_read_alike(ncid, origin, whole));
    assert_int_equal(nc_get_vara_double(ncid, 0, origin, whole, values), NC_EHDFERR);
    OK(nc_close(ncid));
}

static int set_up(void **state)
{
    *state = seeded(11);
    return close(mkstemp(path));
}

static int tear_down(void **state)
{
    gsl_rng_free(*state);
    return unlink(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_block_has_the_values_that_netcdf_gives),
        cmocka_unit_test(unusual_layouts_are_left_to_netcdf),
        cmocka_unit_test(a_damaged_chunk_is_left_to_netcdf),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
