#include "cf/packing.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "netcdf/attributes.h"

typedef struct {
    int ncid, varid;
    nc_type type;
} stored_variable;

typedef struct {
    double values[PACKING_MAX_MARKERS / 2];
    size_t count;
    bool is_real; /* typed as float or double */
} number_list;

static bool is_real(nc_type type)
{
    return type == NC_FLOAT || type == NC_DOUBLE;
}

/* Some producers write numbers as text, such as "-999.f" or "-3, 3". */
static bool parse_numbers(const char *text, number_list *list)
{
    list->is_real = strchr(text, '.') != NULL;
    while (*text && list->count < COUNT_OF(list->values)) {
        char *end = NULL;
        list->values[list->count++] = strtod(text, &end);
        if (end == text)
            return false;
        text = end + strspn(end, "f, ");
    }
    return !*text;
}

static ltve_status read_list(stored_variable from, const char *name, size_t most, number_list *list,
                             ltve_error *error)
{
    nc_type type = attribute_type(from.ncid, from.varid, name);
    *list = (number_list){.is_real = is_real(type)};
    double *values = attribute_numbers(from.ncid, from.varid, name, &list->count);
    if (values && list->count <= most)
        memcpy(list->values, values, list->count * sizeof *values);
    free(values);
    label text = attribute_label(from.ncid, from.varid, name);
    if (text.text[0] && !parse_numbers(text.text, list))
        return FAIL(error, LTVE_BAD_INPUT, "its %s, '%s', is not a number", name, text.text);
    if (list->count > most)
        return FAIL(error, LTVE_BAD_INPUT, "its %s has %zu values, but at most %zu can be used",
                    name, list->count, most);
    return LTVE_OK;
}

static ltve_status read_scaling(stored_variable from, packing *rules, ltve_error *error)
{
    number_list scale, offset;
    TRY(read_list(from, "scale_factor", 1, &scale, error));
    TRY(read_list(from, "add_offset", 1, &offset, error));
    rules->scale = scale.count ? scale.values[0] : 1;
    rules->offset = offset.count ? offset.values[0] : 0;
    if (!isfinite(rules->scale) || rules->scale == 0 || !isfinite(rules->offset))
        return FAIL(error, LTVE_BAD_INPUT,
                    "a scale_factor of %g and add_offset of %g make no sense", rules->scale,
                    rules->offset);
    return LTVE_OK;
}

static double unsigned_wrap(stored_variable from)
{
    if (strcasecmp(attribute_label(from.ncid, from.varid, "_Unsigned").text, "true") != 0)
        return 0;
    return from.type == NC_BYTE    ? 0x1p8
           : from.type == NC_SHORT ? 0x1p16
           : from.type == NC_INT   ? 0x1p32
                                   : 0;
}

/* An attribute's value as the variable would hold it: 1e20 is another number as a float. */
static double as_stored(stored_variable from, const packing *rules, double value)
{
    if (from.type == NC_FLOAT && fabs(value) <= FLT_MAX)
        return (float)value;
    return value < 0 ? value + rules->wrap : value;
}

static double repacked(const packing *rules, double value)
{
    return (value - rules->offset) / rules->scale;
}

static void add_marker(packing *rules, double marker)
{
    for (size_t i = 0; i < rules->marker_count; i++)
        if (rules->markers[i] == marker)
            return;
    if (!isnan(marker))
        rules->markers[rules->marker_count++] = marker;
}

static ltve_status read_markers(stored_variable from, packing *rules, ltve_error *error)
{
    static const double default_fills[NC_UINT64 + 1] = {
        [NC_BYTE] = NC_FILL_BYTE,
        [NC_SHORT] = NC_FILL_SHORT,
        [NC_INT] = NC_FILL_INT,
        [NC_FLOAT] = NC_FILL_FLOAT,
        [NC_DOUBLE] = NC_FILL_DOUBLE,
        [NC_UBYTE] = NC_FILL_UBYTE,
        [NC_USHORT] = NC_FILL_USHORT,
        [NC_UINT] = NC_FILL_UINT,
        [NC_INT64] = (double)NC_FILL_INT64,
        [NC_UINT64] = (double)NC_FILL_UINT64,
    };
    number_list fill, missing;
    TRY(read_list(from, "_FillValue", 1, &fill, error));
    TRY(read_list(from, "missing_value", COUNT_OF(missing.values), &missing, error));
    if (fill.count)
        add_marker(rules, as_stored(from, rules, fill.values[0]));
    else if (rules->wrap == 0) /* read as unsigned, the default lies among the valid values */
        add_marker(rules, default_fills[from.type]);
    for (size_t i = 0; i < missing.count; i++) {
        double value = missing.values[i];
        bool unpacked = !is_real(from.type) && value != floor(value);
        add_marker(rules, unpacked ? round(repacked(rules, value)) : as_stored(from, rules, value));
        if (from.type == NC_DOUBLE && i == 0 && fabs(value) <= FLT_MAX)
            add_marker(rules, (float)value); /* the data may once have been floats */
    }
    return LTVE_OK;
}

/* CF gives limits the packed type. Real limits on packed integers are in unpacked units. */
static void apply_limit(stored_variable from, const number_list *list, size_t index, bool upper,
                        packing *rules)
{
    double limit = as_stored(from, rules, list->values[index]);
    if (list->is_real && !is_real(from.type)) {
        upper = upper == (rules->scale > 0);
        limit = round(repacked(rules, list->values[index]));
    }
    if (upper)
        rules->highest = fmin(rules->highest, limit);
    else
        rules->lowest = fmax(rules->lowest, limit);
}

static ltve_status read_valid_range(stored_variable from, packing *rules, ltve_error *error)
{
    number_list range, least, most;
    TRY(read_list(from, "valid_range", 2, &range, error));
    TRY(read_list(from, "valid_min", 1, &least, error));
    TRY(read_list(from, "valid_max", 1, &most, error));
    for (size_t i = 0; range.count == 2 && i < 2; i++)
        apply_limit(from, &range, i, i == 1, rules);
    if (least.count)
        apply_limit(from, &least, 0, false, rules);
    if (most.count)
        apply_limit(from, &most, 0, true, rules);
    if (rules->lowest >
        rules->highest) { /* in the order of unpacked values, with a negative scale */
        double swapped = rules->lowest;
        rules->lowest = rules->highest;
        rules->highest = swapped;
    }
    return LTVE_OK;
}

ltve_status packing_read(int ncid, int varid, packing *rules, ltve_error *error)
{
    stored_variable from = {ncid, varid, NC_NAT};
    if (nc_inq_vartype(ncid, varid, &from.type) != NC_NOERR || !type_is_numeric(from.type))
        return FAIL(error, LTVE_BAD_INPUT, "it does not hold numbers");
    *rules = (packing){.wrap = unsigned_wrap(from),
                       .lowest = -DBL_MAX,
                       .highest = DBL_MAX,
                       .whole = !is_real(from.type)};
    TRY(read_scaling(from, rules, error));
    TRY(read_markers(from, rules, error));
    return read_valid_range(from, rules, error);
}

void packing_decode(const packing *rules, double *values, size_t count)
{
    const packing local = *rules; /* cannot alias the values, so it stays in registers */
    for (size_t i = 0; local.wrap != 0 && i < count; i++)
        values[i] += values[i] < 0 ? local.wrap : 0;
    for (size_t m = 0; m < local.marker_count; m++) {
        const double marker = local.markers[m];
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            values[i] = values[i] == marker ? NAN : values[i];
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] = ((values[i] >= local.lowest) & (values[i] <= local.highest)) ? values[i] : NAN;
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * local.scale + local.offset;
}
