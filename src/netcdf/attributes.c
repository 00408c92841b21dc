#include "netcdf/attributes.h"

#include <ctype.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char name[NC_MAX_NAME + 1]; /* as the file spells it */
    nc_type type;
    size_t length;
} attribute;

/* The exact spelling wins over one that differs in case. */
static bool find(int ncid, int varid, const char *name, attribute *found)
{
    size_t length = strlen(name);
    if (length <= NC_MAX_NAME &&
        nc_inq_att(ncid, varid, name, &found->type, &found->length) == NC_NOERR) {
        memcpy(found->name, name, length + 1);
        return true;
    }
    int count = 0;
    if (nc_inq_varnatts(ncid, varid, &count) != NC_NOERR)
        return false;
    for (int i = 0; i < count; i++)
        if (nc_inq_attname(ncid, varid, i, found->name) == NC_NOERR &&
            strcasecmp(found->name, name) == 0)
            return nc_inq_att(ncid, varid, found->name, &found->type, &found->length) == NC_NOERR;
    return false;
}

static char *read_characters(int ncid, int varid, const attribute *found)
{
    char *text = calloc(found->length + 1, 1);
    if (text && nc_get_att_text(ncid, varid, found->name, text) != NC_NOERR) {
        free(text);
        return NULL;
    }
    return text;
}

/* A list of strings is joined by spaces. */
static char *read_strings(int ncid, int varid, const attribute *found)
{
    char **items = calloc(found->length + 1, sizeof *items);
    if (!items || nc_get_att_string(ncid, varid, found->name, items) != NC_NOERR) {
        free(items);
        return NULL;
    }
    size_t size = 1;
    for (size_t i = 0; i < found->length; i++)
        size += items[i] ? strlen(items[i]) + 1 : 0;
    char *text = calloc(size, 1);
    char *end = text;
    for (size_t i = 0; text && i < found->length; i++)
        if (items[i])
            end = stpcpy(stpcpy(end, items[i]), " ");
    nc_free_string(found->length, items);
    free(items);
    return text;
}

static void trim(char *text)
{
    size_t first = 0;
    size_t end = strlen(text);
    while (end > 0 && isspace((unsigned char)text[end - 1]))
        end--;
    while (first < end && isspace((unsigned char)text[first]))
        first++;
    memmove(text, text + first, end - first);
    text[end - first] = '\0';
}

char *attribute_text(int ncid, int varid, const char *name)
{
    attribute found;
    if (!find(ncid, varid, name, &found) || (found.type != NC_CHAR && found.type != NC_STRING))
        return NULL;
    char *text = found.type == NC_CHAR ? read_characters(ncid, varid, &found)
                                       : read_strings(ncid, varid, &found);
    if (text)
        trim(text);
    return text;
}

label attribute_label(int ncid, int varid, const char *name)
{
    label value = {""};
    char *text = attribute_text(ncid, varid, name);
    if (text)
        memcpy(value.text, text, strnlen(text, sizeof value.text - 1));
    free(text);
    return value;
}

nc_type attribute_type(int ncid, int varid, const char *name)
{
    attribute found;
    return find(ncid, varid, name, &found) ? found.type : NC_NAT;
}

double *attribute_numbers(int ncid, int varid, const char *name, size_t *count)
{
    attribute found;
    *count = 0;
    if (!find(ncid, varid, name, &found) || found.length == 0 || !type_is_numeric(found.type))
        return NULL;
    double *values = calloc(found.length, sizeof *values);
    if (!values || nc_get_att_double(ncid, varid, found.name, values) != NC_NOERR) {
        free(values);
        return NULL;
    }
    *count = found.length;
    return values;
}

bool attribute_number(int ncid, int varid, const char *name, double *value)
{
    size_t count = 0;
    double *values = attribute_numbers(ncid, varid, name, &count);
    if (values)
        *value = values[0];
    free(values);
    return count > 0;
}

bool type_is_numeric(nc_type type)
{
    return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}
