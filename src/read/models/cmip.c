/* CMIP's ocean files. Each variable has a file and positions of its own, from which its staggering
 * is measured, and land is missing. */
#include "netcdf/attributes.h"
#include "read/models/conventions.h"

bool recognise_cmip(const catalog *file, const variable *field, conventions *found)
{
    (void)field;
    *found = (conventions){.name = "CMIP",
                           .components = {"uo vo"},
                           .across_faces = true,
                           .levels = {"lev olevel rho"}};
    return attribute_label(file->ncid, NC_GLOBAL, "table_id").text[0] ||
           attribute_label(file->ncid, NC_GLOBAL, "mip_era").text[0];
}
