/* OSCAR's third-degree, five-day product, from NOAA CoastWatch's ERDDAP server. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parse.h"
#include "fetch/sources/source.h"

#define ERDDAP_URL "https://coastwatch.pfeg.noaa.gov/erddap"
#define HEADER_LINES 2 /* the column's name, then its units */

static const product_grid grid = {.longitude_name = "longitude",
                                  .latitude_name = "latitude",
                                  .west = 20,
                                  .south = -80,
                                  .nodes_per_degree = 3,
                                  .columns = 1201,
                                  .rows = 481};

static ltve_status read_times(char *table, const char *dataset, granule_list *list,
                              ltve_error *error)
{
    char *rest = NULL;
    size_t number = 0;
    for (char *line = table ? strtok_r(table, "\r\n", &rest) : NULL; line;
         line = strtok_r(NULL, "\r\n", &rest)) {
        if (++number <= HEADER_LINES)
            continue;
        granule *frame = NULL;
        civil_date date;
        TRY(granules_add(list, &frame, error));
        if (!parse_date(line, &date) || !calendar_to_time(CALENDAR_STANDARD, date, &frame->time))
            return FAIL(error, LTVE_NETWORK,
                        "line %zu of ERDDAP's list of times is not a date; check LTVE_ERDDAP_URL, "
                        "or try again later",
                        number);
        frame->subset_url = strdup(dataset);
        if (!frame->subset_url)
            return FAIL_MEMORY(error);
    }
    return LTVE_OK;
}

static ltve_status list_granules(const data_source *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error)
{
    (void)wanted;
    char *base = NULL;
    TRY(address_of_service("LTVE_ERDDAP_URL", ERDDAP_URL, &base, error));
    char *dataset = text_format("%s/griddap/%s", base, self->identifier);
    char *url = dataset ? text_format("%s.csv?time", dataset) : NULL;
    http_request request = {.url = url, .limit = CATALOGUE_REPLY_LIMIT};
    http_transfer *transfer = NULL;
    ltve_status status =
        url ? http_perform(client, &request, &transfer, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = read_times(http_result(transfer)->text, dataset, list, error);
    http_release(transfer);
    free(url);
    free(dataset);
    free(base);
    return status;
}

/* ERDDAP snaps each value to the nearest node. */
static label degrees(double value)
{
    return label_number(round(value * 1e4) / 1e4);
}

/* Latitude goes north first, in the order of the axis. The one depth is 15 m. */
static char *subset_request(const granule *frame, grid_piece piece)
{
    box area = subset_piece_box(&grid, piece);
    label day = label_time(CALENDAR_STANDARD, frame->time);
    const char *clock = strchr(day.text, 'T') ? "" : "T00:00:00Z";
    char *cut = text_format("[(%s%s):1:(%s%s)][(15.0)][(%s):1:(%s)][(%s):1:(%s)]", day.text, clock,
                            day.text, clock, degrees(area.north).text, degrees(area.south).text,
                            degrees(area.west).text, degrees(area.east).text);
    char *plain = cut ? text_format("%s.nc?u%s,v%s", frame->subset_url, cut, cut) : NULL;
    char *url = plain ? address_encode(plain) : NULL;
    free(plain);
    free(cut);
    return url;
}

const data_source oscar_v1 = {
    .name = "oscar-v1",
    .identifier = "jplOscar",
    .file_prefix = "oscar_third_degree_",
    .elsewhere = "for other dates since 1993 use --source oscar-v2, which needs a free Earthdata "
                 "account",
    .grid = &grid,
    .interval = 5 * SECONDS_PER_DAY,
    .jobs = 2, /* a shared server that cuts every file on demand */
    .lists_all = true,
    .list_granules = list_granules,
    .subset_request = subset_request,
};
