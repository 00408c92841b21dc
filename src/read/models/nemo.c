/* NEMO. U[j][i] is east of T[j][i], V north, and F at the corner between them. */
#include <stdlib.h>

#include "netcdf/attributes.h"
#include "read/models/conventions.h"

/* Joined files may keep the attributes of their first tile, but not its size. */
static bool is_tile(const catalog *file, const variable *field)
{
    double tiles = 1;
    attribute_number(file->ncid, NC_GLOBAL, "DOMAIN_number_total", &tiles);
    if (tiles <= 1 || !field || field->rank < 2)
        return false;
    size_t count = 0;
    double *size = attribute_numbers(file->ncid, NC_GLOBAL, "DOMAIN_size_local", &count);
    bool tile = count == 2 &&
                size[0] == (double)dimension_length(file, field->dimensions[field->rank - 1]) &&
                size[1] == (double)dimension_length(file, field->dimensions[field->rank - 2]);
    free(size);
    return tile;
}

bool recognise_nemo(const catalog *file, const variable *field, conventions *found)
{
    if (!file_mentions(file, "time_counter depthu depthv nav_lon glamt glamf tmask"))
        return false;
    *found = (conventions){
        .name = "NEMO",
        .centres = {{"glamt"}, {"gphit"}},
        .corners = {{"glamf"}, {"gphif"}},
        .components = {"uo vo uoce voce uos vos ssu ssv vozocrtx vomecrty un vn"},
        .staggering = ARAKAWA_C,
        .side = {0.5, 0.5},
        .across_faces = true,
        .sea_masks = {"tmask tmaskutil"},
        .level_counts = {"bottom_level mbathy"},
        .levels = {"depthu depthv nav_lev z"},
        .grid_file = "mesh_mask.nc or coordinates.nc",
        .joiner = is_tile(file, field) ? "rebuild_nemo" : NULL,
    };
    return true;
}
