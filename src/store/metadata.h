/* A file's global attributes, held in memory: settings, history and credit. */
#ifndef LTVE_STORE_METADATA_H
#define LTVE_STORE_METADATA_H

#include <stdbool.h>
#include <stddef.h>

#include "base/text.h"

typedef struct {
    char *name;
    char *text; /* NULL if the value is numbers */
    double *numbers;
    size_t count;
} metadata_entry;

/* Zero-initialise it; `failed` stays set once memory has run out. Setting a name again replaces it.
 */
typedef struct {
    metadata_entry *entries;
    size_t count, capacity;
    bool failed;
} metadata;

void metadata_set_text(metadata *set, const char *name, const char *text);
void metadata_set_numbers(metadata *set, const char *name, const double *numbers, size_t count);
void metadata_set_number(metadata *set, const char *name, double number);
void metadata_set_all(metadata *set, const metadata *from);
void metadata_remove(metadata *set, const char *name);
void metadata_release(metadata *set);

const metadata_entry *metadata_find(const metadata *set, const char *name);  /* or NULL */
const char *metadata_text(const metadata *set, const char *name);            /* or "" */
double metadata_number(const metadata *set, const char *name, size_t index); /* or NaN */

/* The caller holds the netCDF lock. Writing returns a netCDF status. */
void metadata_read(metadata *set, int ncid);
int metadata_write(const metadata *set, int ncid);

#endif
