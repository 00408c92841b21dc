/* CF grid mappings (appendix F), in the words that PROJ takes. */
#ifndef LTVE_CF_GRID_MAPPING_H
#define LTVE_CF_GRID_MAPPING_H

#include "cf/catalog.h"

typedef struct {
    label name;   /* such as polar_stereographic; "" if there is none, "unknown" if it is lost */
    bool defined; /* by the attributes of `holder` */
    int holder;   /* a variable, or the file */
} grid_mapping;

/* The one that the field names. */
grid_mapping grid_mapping_of(const catalog *file, const variable *field);

/* The first that the file defines, whether or not a field names it. */
grid_mapping grid_mapping_in(const catalog *file);

static inline bool grid_mapping_is_rotated(const grid_mapping *mapping)
{
    return is_among(mapping->name.text, "rotated_latitude_longitude rotated_pole");
}

/* `metres` is in one unit of the map's axes, which false origins share. `basis` says in a few words
 * where the definition came from. */
ltve_status grid_mapping_define(const catalog *file, const grid_mapping *mapping, double metres,
                                text_buffer *definition, const char **basis, ltve_error *error);

#endif
