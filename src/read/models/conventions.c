#include "read/models/conventions.h"

#include <stdio.h>
#include <string.h>

#include "netcdf/attributes.h"
#include "read/horizontal.h"

/* CMIP comes first, since its files keep names from the models that made them. */
static recognition *const models[] = {recognise_cmip,   recognise_roms, recognise_sgrid,
                                      recognise_mitgcm, recognise_mom6, recognise_mom5,
                                      recognise_pop,    recognise_nemo};

conventions conventions_of(const catalog *file, const variable *field)
{
    conventions found;
    for (size_t i = 0; i < COUNT_OF(models); i++)
        if (models[i](file, field, &found))
            return found;
    return (conventions){.centres = {{"lon longitude x"}, {"lat latitude y"}}};
}

bool file_mentions(const catalog *file, const char *names)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *entry = &file->variables[i];
        if (is_among(entry->name.text, names))
            return true;
        for (int d = 0; d < entry->rank; d++)
            if (is_among(dimension_name(file, entry->dimensions[d]).text, names))
                return true;
    }
    return false;
}

label list_item(const char *names, size_t index)
{
    names += strspn(names, " ");
    for (; index > 0; index--) {
        names += strcspn(names, " ");
        names += strspn(names, " ");
    }
    label item;
    (void)snprintf(item.text, sizeof item.text, "%.*s", (int)strcspn(names, " "), names);
    return item;
}

/* UGRID, FVCOM, MPAS, ICON, FESOM or ADCIRC. */
static bool is_unstructured(const catalog *file, const variable *field)
{
    if (field)
        return attribute_label(file->ncid, field->id, "mesh").text[0] &&
               is_among(attribute_label(file->ncid, field->id, "location").text, "node edge face");
    for (size_t i = 0; i < file->count; i++)
        if (is_among(attribute_label(file->ncid, file->variables[i].id, "cf_role").text,
                     "mesh_topology face_node_connectivity"))
            return true;
    return file_mentions(file, "nele nCells nod2");
}

static bool has_both_along(const catalog *file, int dimension)
{
    bool has[COMPONENT_COUNT] = {false, false};
    for (size_t i = 0; i < file->count; i++) {
        const variable *entry = &file->variables[i];
        for (int axis = 0; axis < 2 && entry->rank == 1 && entry->dimensions[0] == dimension;
             axis++)
            has[axis] |=
                is_geographic(words_of(entry), axis) || variable_evidence(entry, ROLE_X + axis);
    }
    return has[0] && has[1];
}

ltve_status require_whole_grid(const catalog *file, const variable *field, ltve_error *error)
{
    bool unstructured = is_unstructured(file, field);
    for (int d = 0; field && d < field->rank; d++) {
        netcdf_name name = dimension_name(file, field->dimensions[d]);
        size_t length = dimension_length(file, field->dimensions[d]);
        unstructured |= is_among(name.text, "nele nCells nod2 elem") ||
                        has_both_along(file, field->dimensions[d]);
        if (length > 1 && is_among(name.text, "face faces nf nfaces tile"))
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s is on the %zu faces of a cubed sphere or lat-lon-cap grid; cut out one "
                        "with `ncks -d %s,0`, or " REGRID_ADVICE,
                        field->name.text, length, name.text);
    }
    if (unstructured)
        return FAIL(error, LTVE_BAD_INPUT, "%s is on an unstructured grid; " REGRID_ADVICE,
                    field ? field->name.text : "it");
    conventions model = conventions_of(file, field);
    if (model.joiner)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it is one tile of a %s run; join the tiles first, with %s", model.name,
                    model.joiner);
    return LTVE_OK;
}
