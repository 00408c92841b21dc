/* The three tiers of OSCAR v2.0, daily at a quarter of a degree, from NASA's PO.DAAC. */
#include <stdlib.h>

#include "fetch/sources/cmr.h"
#include "fetch/sources/source.h"

static ltve_status open_product(product *self, http_client *client, const settings *options,
                                ltve_error *error)
{
    (void)client, (void)options;
    self->grid = (product_grid){.longitude = {.name = {"lon"}, .count = 1440},
                                .latitude = {.name = {"lat"}, .count = 719},
                                .decimals = 2};
    TRY(product_axis_fill(&self->grid.longitude, 0, 4, error));
    return product_axis_fill(&self->grid.latitude, -89.75, 4, error);
}

/* A search also matches the granule that ends as the period begins, so names give the days. */
static ltve_status read_days(const product *self, granule_list *list, ltve_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        granule *item = &list->items[i];
        if (!product_names(self, item->name))
            return FAIL(error, LTVE_NETWORK,
                        "CMR lists '%s' under %s, whose files are named %sYYYYMMDD.nc; tiers and "
                        "products are never mixed, so check LTVE_CMR_URL or try again later",
                        item->name, self->name, self->file_prefix);
        item->time = frame_name_read(item->name).time;
    }
    return LTVE_OK;
}

static ltve_status list_granules(const product *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error)
{
    TRY(cmr_search(client, self->source->identifier, wanted.earlier, wanted.later, list, error));
    return read_days(self, list, error);
}

static ltve_status list_newest(const product *self, http_client *client, granule_list *list,
                               ltve_error *error)
{
    TRY(cmr_newest(client, self->source->identifier, list, error));
    return read_days(self, list, error);
}

/* A DAP4 constraint. The arrays are (time, longitude, latitude); %3B is a semicolon. */
static char *subset_request(const product *self, const granule *frame, grid_piece piece)
{
    (void)self;
    char *columns = text_format("%%5B%d:%d%%5D", piece.first_column, piece.last_column);
    char *rows = text_format("%%5B%d:%d%%5D", piece.first_row, piece.last_row);
    char *url = NULL;
    if (columns && rows)
        url = text_format("%s.dap.nc4?dap4.ce=/u%%5B0:0%%5D%s%s%%3B/v%%5B0:0%%5D%s%s"
                          "%%3B/lon%s%%3B/lat%s%%3B/time",
                          frame->subset_url, columns, rows, columns, rows, columns, rows);
    free(rows);
    free(columns);
    return url;
}

#define ANY_TIER                                                                                   \
    .open = open_product, .interval = SECONDS_PER_DAY, .list_newest = list_newest,                 \
    .needs_login = true, .has_whole_files = true, .list_granules = list_granules,                  \
    .subset_request = subset_request

const data_source oscar_v2_final = {
    ANY_TIER,
    .name = "oscar-v2",
    .identifier = "C2098858642-POCLOUD",
    .file_prefix = "oscar_currents_final_",
    .elsewhere = "it runs from 1993 to about 18 months ago: for later dates take the whole period "
                 "from --source oscar-v2-interim or oscar-v2-nrt",
};

const data_source oscar_v2_interim = {
    ANY_TIER,
    .name = "oscar-v2-interim",
    .identifier = "C2102959417-POCLOUD",
    .file_prefix = "oscar_currents_interim_",
    .elsewhere = "it runs from 2020 to about a month ago: use --source oscar-v2 for earlier "
                 "dates, or oscar-v2-nrt for later ones",
};

const data_source oscar_v2_nrt = {
    ANY_TIER,
    .name = "oscar-v2-nrt",
    .identifier = "C2102958977-POCLOUD",
    .file_prefix = "oscar_currents_nrt_",
    .elsewhere = "it runs from 2021 to about two days ago: use --source oscar-v2 for earlier dates",
};
