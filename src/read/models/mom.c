/* MOM5, on a B grid, and MOM6, on a C grid. Both give a cell the index of its north-east corner,
 * but MOM6's symmetric output adds a first face, which its size shows. */
#include "netcdf/attributes.h"
#include "read/models/conventions.h"

static const char *joiner_of(const catalog *file)
{
    double tiles = 1;
    attribute_number(file->ncid, NC_GLOBAL, "NumFilesInSet", &tiles);
    for (size_t i = 0; tiles > 1 && i < file->count; i++)
        if (attribute_type(file->ncid, file->variables[i].id, "domain_decomposition") != NC_NAT)
            return "mppnccombine";
    return NULL;
}

bool recognise_mom5(const catalog *file, const variable *field, conventions *found)
{
    (void)field;
    *found = (conventions){
        .name = "MOM5",
        .centres = {{"geolon_t"}, {"geolat_t"}},
        .corners = {{"geolon_c"}, {"geolat_c"}},
        .components = {"u v usurf vsurf"},
        .staggering = ARAKAWA_B,
        .side = {0.5, 0.5},
        .nominal_axes = {"yu_ocean yt_ocean"},
        .level_counts = {"kmt"},
        .levels = {"st_ocean"},
        .grid_file = "ocean_grid.nc",
        .joiner = joiner_of(file),
    };
    return file_mentions(file, "xu_ocean xt_ocean");
}

bool recognise_mom6(const catalog *file, const variable *field, conventions *found)
{
    (void)field;
    *found = (conventions){
        .name = "MOM6",
        .centres = {{"geolon"}, {"geolat"}},
        .corners = {{"geolon_c geolonb"}, {"geolat_c geolatb"}},
        .components = {"u v uo vo ssu ssv"},
        .face_dimensions = {"xq yq lonq latq"},
        .side = {0.5, 0.5},
        .across_faces = true,
        .nominal_axes = {"yh yq lath latq"},
        .sea_masks = {"wet"},
        .levels = {"zl z_l Layer"},
        .grid_file = "ocean_static.nc",
        .joiner = joiner_of(file),
    };
    return file_mentions(file, "xq yq xh lonq latq lonh");
}
