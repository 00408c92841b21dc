#include "store/metadata.h"

#include <limits.h>
#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "netcdf/attributes.h"

const metadata_entry *metadata_find(const metadata *set, const char *name)
{
    for (size_t i = 0; i < set->count; i++)
        if (strcmp(set->entries[i].name, name) == 0)
            return &set->entries[i];
    return NULL;
}

const char *metadata_text(const metadata *set, const char *name)
{
    const metadata_entry *entry = metadata_find(set, name);
    return entry && entry->text ? entry->text : "";
}

double metadata_number(const metadata *set, const char *name, size_t index)
{
    const metadata_entry *entry = metadata_find(set, name);
    return entry && index < entry->count ? entry->numbers[index] : NAN;
}

static void release_entry(metadata_entry *entry)
{
    free(entry->name);
    free(entry->text);
    free(entry->numbers);
}

static metadata_entry *slot_for(metadata *set, const char *name)
{
    const metadata_entry *existing = metadata_find(set, name);
    if (existing)
        return &set->entries[existing - set->entries];
    if (!ARRAY_RESERVE(set->entries, set->capacity, set->count + 1))
        return NULL;
    set->entries[set->count] = (metadata_entry){0};
    return &set->entries[set->count++];
}

/* Takes over what `entry` points to. */
static void put_entry(metadata *set, metadata_entry entry)
{
    metadata_entry *slot =
        entry.name && (entry.text || entry.numbers) ? slot_for(set, entry.name) : NULL;
    set->failed |= !slot;
    release_entry(slot ? slot : &entry);
    if (slot)
        *slot = entry;
}

void metadata_set_text(metadata *set, const char *name, const char *text)
{
    put_entry(set, (metadata_entry){strdup(name), strdup(text), NULL, 0});
}

void metadata_set_numbers(metadata *set, const char *name, const double *numbers, size_t count)
{
    double *copy = calloc(count + 1, sizeof *copy);
    if (copy)
        memcpy(copy, numbers, count * sizeof *copy);
    put_entry(set, (metadata_entry){strdup(name), NULL, copy, count});
}

void metadata_set_number(metadata *set, const char *name, double number)
{
    metadata_set_numbers(set, name, &number, 1);
}

void metadata_set_all(metadata *set, const metadata *from)
{
    set->failed |= from->failed;
    for (size_t i = 0; i < from->count; i++) {
        const metadata_entry *entry = &from->entries[i];
        if (entry->text)
            metadata_set_text(set, entry->name, entry->text);
        else
            metadata_set_numbers(set, entry->name, entry->numbers, entry->count);
    }
}

void metadata_remove(metadata *set, const char *name)
{
    const metadata_entry *found = metadata_find(set, name);
    if (!found)
        return;
    size_t index = (size_t)(found - set->entries);
    release_entry(&set->entries[index]);
    memmove(set->entries + index, set->entries + index + 1, (--set->count - index) * sizeof *found);
}

void metadata_release(metadata *set)
{
    for (size_t i = 0; i < set->count; i++)
        release_entry(&set->entries[i]);
    free(set->entries);
    *set = (metadata){0};
}

void metadata_read(metadata *set, int ncid)
{
    char name[NC_MAX_NAME + 1];
    for (int i = 0; nc_inq_attname(ncid, NC_GLOBAL, i, name) == NC_NOERR; i++) {
        metadata_entry entry = {.text = attribute_text(ncid, NC_GLOBAL, name)};
        if (!entry.text)
            entry.numbers = attribute_numbers(ncid, NC_GLOBAL, name, &entry.count);
        if (entry.text || entry.numbers) {
            entry.name = strdup(name);
            put_entry(set, entry);
        }
    }
}

int metadata_write(const metadata *set, int ncid)
{
    int code = set->failed ? NC_ENOMEM : NC_NOERR;
    for (size_t i = 0; i < set->count && code == NC_NOERR; i++) {
        const metadata_entry *entry = &set->entries[i];
        if (entry->text && !entry->text[0])
            continue;
        if (entry->text) {
            code = nc_put_att_text(ncid, NC_GLOBAL, entry->name, strlen(entry->text), entry->text);
            continue;
        }
        double first = entry->numbers[0];
        bool whole = entry->count == 1 && first == floor(first) && fabs(first) <= INT_MAX;
        code = nc_put_att_double(ncid, NC_GLOBAL, entry->name, whole ? NC_INT : NC_DOUBLE,
                                 entry->count, entry->numbers);
    }
    return code;
}
