#include "netcdf/format_version.h"

#include <netcdf.h>

#include "netcdf/attributes.h"

ltve_status require_known_format(int ncid, const char *path, ltve_error *error)
{
    double version = FORMAT_VERSION;
    attribute_number(ncid, NC_GLOBAL, FORMAT_VERSION_ATTRIBUTE, &version);
    if (version <= FORMAT_VERSION)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s has format version %g, newer than the %d that this ltve reads; upgrade ltve",
                path, version, FORMAT_VERSION);
}
