/* MITgcm, from its own NetCDF package or as xmitgcm saves it. U[j][i] is the cell's west face and V
 * its south face; the former adds a last one. Both are called zonal and meridional, but follow the
 * grid. */
#include <stdio.h>
#include <string.h>

#include "netcdf/attributes.h"
#include "read/models/conventions.h"

/* Whether the file has a tile's cells along an axis, and the run has more. */
static bool is_part(const catalog *file, const char *axis, const char *tile, const char *run)
{
    const variable *centres = catalog_find(file, axis);
    double in_tile = 0, in_run = 0;
    attribute_number(file->ncid, NC_GLOBAL, tile, &in_tile);
    attribute_number(file->ncid, NC_GLOBAL, run, &in_run);
    return centres && centres->rank == 1 && in_tile < in_run &&
           in_tile == (double)dimension_length(file, centres->dimensions[0]);
}

bool recognise_mitgcm(const catalog *file, const variable *field, conventions *found)
{
    if (!file_mentions(file, "Xp1 Yp1 i_g j_g XG YG"))
        return false;
    *found = (conventions){
        .name = "MITgcm",
        .centres = {{"XC"}, {"YC"}},
        .corners = {{"XG"}, {"YG"}},
        .components = {"U V UVEL VVEL UVELMASS VVELMASS uVeltave vVeltave"},
        .face_dimensions = {"Xp1 Yp1 i_g j_g XG YG"},
        .side = {-0.5, -0.5},
        .sea_masks = {"hFacC maskC maskInC"},
        .levels = {"k Z"},
        .grid_file = "grid.nc",
    };
    /* The diagnostics package names its levels by their number, as in Zmd000050. */
    for (int d = 0; field && d < field->rank; d++) {
        netcdf_name name = dimension_name(file, field->dimensions[d]);
        if (strncmp(name.text, "Zmd", 3) == 0)
            (void)snprintf(found->levels.text, sizeof found->levels.text, "%.20s", name.text);
    }
    if (attribute_type(file->ncid, NC_GLOBAL, "tile_number") != NC_NAT &&
        (is_part(file, "X", "sNx", "Nx") || is_part(file, "Y", "sNy", "Ny")))
        found->joiner = "gluemncbig";
    return true;
}
