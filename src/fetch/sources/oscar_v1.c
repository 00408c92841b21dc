/* OSCAR's third-degree, five-day product, from NOAA CoastWatch's ERDDAP server. */
#include "fetch/sources/erddap.h"

/* The product is closed, so its layout need not be asked for. Its one depth is 15 m. */
static ltve_status open_product(product *self, http_client *client, const settings *options,
                                ltve_error *error)
{
    (void)client;
    static const char *const cuts[] = {ERDDAP_TIME, "(15.0)", "latitude", "longitude"};
    for (size_t i = 0; i < COUNT_OF(cuts); i++)
        if (!text_list_add(&self->cuts, cuts[i]))
            return FAIL_MEMORY(error);
    self->grid = (product_grid){.longitude = {.name = {"longitude"}, .count = 1201},
                                .latitude = {.name = {"latitude"}, .count = 481, .falling = true},
                                .decimals = 2};
    TRY(product_axis_fill(&self->grid.longitude, 20, 3, error));
    TRY(product_axis_fill(&self->grid.latitude, -80, 3, error));
    return erddap_locate(self, options->source, error);
}

const data_source oscar_v1 = {
    ERDDAP_SERVICE,
    .open = open_product,
    .name = "oscar-v1",
    .identifier = "jplOscar",
    .server = "https://coastwatch.pfeg.noaa.gov/erddap",
    .file_prefix = "oscar_third_degree_",
    .interval = 5 * SECONDS_PER_DAY,
    .elsewhere = "for every day since 1993 use --source oscar-v2, which needs a free Earthdata "
                 "account",
};
