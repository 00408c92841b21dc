/* The layout is that of the NetCDF User's Guide, "File Format Specifications". Sizes are doubles,
 * which are exact for any real file and cannot overflow for a damaged one. */
#include "netcdf/classic_header.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>

enum { TAG_DIMENSIONS = 10, TAG_VARIABLES = 11, TAG_ATTRIBUTES = 12 };

typedef struct {
    FILE *file;
    double remaining; /* bytes */
    int count_bytes, offset_bytes;
    bool failed; /* once set, every read gives 0 */
    double *lengths;
    size_t dimension_count;
} header;

static double read_integer(header *in, int bytes)
{
    unsigned char digits[8];
    in->failed = in->failed || fread(digits, 1, (size_t)bytes, in->file) != (size_t)bytes;
    if (in->failed)
        return 0;
    in->remaining -= bytes;
    double value = 0;
    for (int i = 0; i < bytes; i++)
        value = value * 256 + digits[i];
    return value;
}

/* A count of things that each take `item_bytes` or more of what is left of the file. */
static size_t read_count(header *in, int item_bytes)
{
    double count = read_integer(in, in->count_bytes);
    in->failed = in->failed || count * item_bytes > in->remaining;
    return in->failed ? 0 : (size_t)count;
}

static double padded(double bytes)
{
    return 4 * ceil(bytes / 4);
}

static void skip(header *in, size_t bytes)
{
    char ignored[512];
    in->remaining -= padded((double)bytes);
    for (size_t left = (size_t)padded((double)bytes); left > 0 && !in->failed;) {
        size_t part = left < sizeof ignored ? left : sizeof ignored;
        in->failed = fread(ignored, 1, part, in->file) != part;
        left -= part;
    }
}

static void skip_name(header *in)
{
    size_t length = read_count(in, 1);
    in->failed = in->failed || length > NC_MAX_NAME; /* it would overrun callers' buffers */
    skip(in, length);
}

static size_t read_list_length(header *in, int tag)
{
    double found = read_integer(in, 4);
    size_t length = read_count(in, 8);
    in->failed = in->failed || (length > 0 && found != tag);
    return in->failed ? 0 : length;
}

static int read_type_size(header *in)
{
    static const int sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    double type = read_integer(in, 4);
    in->failed = in->failed || type < NC_BYTE || type > NC_UINT64;
    return in->failed ? 1 : sizes[(int)type];
}

static void read_dimensions(header *in)
{
    in->dimension_count = read_list_length(in, TAG_DIMENSIONS);
    in->lengths = calloc(in->dimension_count + 1, sizeof *in->lengths);
    in->failed = in->failed || !in->lengths;
    for (size_t i = 0; i < in->dimension_count && !in->failed; i++) {
        skip_name(in);
        in->lengths[i] = read_integer(in, in->count_bytes);
    }
}

static void skip_attributes(header *in)
{
    size_t count = read_list_length(in, TAG_ATTRIBUTES);
    for (size_t i = 0; i < count && !in->failed; i++) {
        skip_name(in);
        int size = read_type_size(in);
        skip(in, read_count(in, size) * (size_t)size);
    }
}

/* The number of values in a variable, or in one record of it. */
static double read_shape(header *in, bool *has_records)
{
    double values = 1;
    size_t rank = read_count(in, in->count_bytes);
    in->failed = in->failed || rank > NC_MAX_VAR_DIMS;
    for (size_t i = 0; i < rank && !in->failed; i++) {
        double dimension = read_integer(in, in->count_bytes);
        if (dimension >= (double)in->dimension_count)
            in->failed = true;
        else if (in->lengths[(size_t)dimension] == 0)
            *has_records = true;
        else
            values *= in->lengths[(size_t)dimension];
    }
    return values;
}

static double read_end_of_data(header *in, double records)
{
    double fixed_end = 0, first_record_end = 0, record_size = 0, unpadded_size = 0;
    size_t record_variables = 0;
    size_t count = read_list_length(in, TAG_VARIABLES);
    for (size_t i = 0; i < count && !in->failed; i++) {
        bool has_records = false;
        skip_name(in);
        double size = read_shape(in, &has_records);
        skip_attributes(in);
        size *= read_type_size(in);
        read_integer(in, in->count_bytes); /* the stated size, which saturates at 4 GiB */
        double end = read_integer(in, in->offset_bytes) + size;
        if (has_records) {
            first_record_end = fmax(first_record_end, end);
            record_size += padded(size);
            unpadded_size = size;
            record_variables++;
        } else {
            fixed_end = fmax(fixed_end, end);
        }
    }
    if (records == 0)
        return fixed_end;
    double stride = record_variables == 1 ? unpadded_size : record_size;
    return fmax(fixed_end, first_record_end + (records > 1 ? (records - 1) * stride : 0));
}

bool classic_needed_size(FILE *file, double size, double *needed)
{
    header in = {.file = file, .remaining = size};
    rewind(file);
    bool is_classic = read_integer(&in, 3) == ('C' << 16 | 'D' << 8 | 'F');
    double version = read_integer(&in, 1);
    if (!is_classic || (version != 1 && version != 2 && version != 5))
        return false;
    in.count_bytes = version == 5 ? 8 : 4;
    in.offset_bytes = version == 1 ? 4 : 8;

    double records = read_integer(&in, in.count_bytes);
    read_dimensions(&in);
    skip_attributes(&in);
    *needed = read_end_of_data(&in, records);
    free(in.lengths);
    return !in.failed && isfinite(*needed);
}
