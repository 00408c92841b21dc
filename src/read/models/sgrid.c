/* Any model whose files carry SGRID's topology. Its faces are cells, and its nodes their corners.
 */
#include <stdlib.h>
#include <string.h>

#include "netcdf/attributes.h"
#include "read/models/conventions.h"

static void read_coordinates(const catalog *file, int topology, const char *attribute,
                             label pair[2])
{
    label names = attribute_label(file->ncid, topology, attribute);
    const variable *first = catalog_find(file, list_item(names.text, 0).text);
    bool y_first = first && variable_evidence(first, ROLE_LATITUDE);
    pair[0] = list_item(names.text, y_first);
    pair[1] = list_item(names.text, !y_first);
}

/* From "xc: xn (padding: low) yc: yn (padding: high)". An extra cell at the low end puts each
 * corner after the cell with its index. */
static void read_sides(const catalog *file, int topology, conventions *found)
{
    char *faces = attribute_text(file->ncid, topology, "face_dimensions");
    const char *rest = or_blank(faces);
    for (int axis = 0; axis < 2 && (rest = strstr(rest, "padding")); axis++) {
        rest += strlen("padding");
        rest += strspn(rest, ": ");
        found->side[axis] =
            strncmp(rest, "low", 3) == 0 || strncmp(rest, "both", 4) == 0 ? 0.5 : -0.5;
    }
    free(faces);
}

bool recognise_sgrid(const catalog *file, const variable *field, conventions *found)
{
    for (size_t i = 0; i < file->count; i++) {
        int topology = file->variables[i].id;
        if (!is_among(attribute_label(file->ncid, topology, "cf_role").text, "grid_topology"))
            continue;
        *found = (conventions){.name = "SGRID",
                               .face_dimensions =
                                   attribute_label(file->ncid, topology, "node_dimensions")};
        read_coordinates(file, topology, "face_coordinates", found->centres);
        read_coordinates(file, topology, "node_coordinates", found->corners);
        read_sides(file, topology, found);
        label location = field ? attribute_label(file->ncid, field->id, "location") : (label){""};
        found->staggering = is_among(location.text, "edge1")  ? ARAKAWA_C
                            : is_among(location.text, "node") ? ARAKAWA_B
                            : is_among(location.text, "face") ? ARAKAWA_A
                                                              : ARAKAWA_UNKNOWN;
        return true;
    }
    return false;
}
