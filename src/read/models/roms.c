/* ROMS and CROCO. u[j][i] lies between rho[j][i] and rho[j][i + 1], even in cuts that give both one
 * shape. The angle is not needed, since the positions give it. */
#include "netcdf/attributes.h"
#include "read/models/conventions.h"

bool recognise_roms(const catalog *file, const variable *field, conventions *found)
{
    (void)field;
    if (!file_mentions(file, "xi_rho xi_u eta_v"))
        return false;
    label type = attribute_label(file->ncid, NC_GLOBAL, "type");
    *found = (conventions){
        .name = is_among("CROCO", type.text) ? "CROCO" : "ROMS",
        .centres = {{"lon_rho x_rho"}, {"lat_rho y_rho"}},
        .corners = {{"lon_psi"}, {"lat_psi"}},
        .components = {"u v ubar vbar u_sur v_sur"},
        .face_dimensions = {"xi_u eta_v"},
        .side = {0.5, 0.5},
        .sea_masks = {"mask_rho"},
        .levels = {"s_rho"},
        .bed_first = true,
        .grid_file = "roms_grd.nc",
    };
    if (attribute_type(file->ncid, NC_GLOBAL, "partition") != NC_NAT)
        found->joiner = "ncjoin";
    return true;
}
