#include "fetch/sources/cmr.h"

#include <stdlib.h>

#include "base/calendar.h"
#include "fetch/sources/cmr_reply.h"

#define CMR_URL "https://cmr.earthdata.nasa.gov"
#define PAGE_SIZE 2000 /* the most that CMR allows */

typedef struct {
    size_t hits;
    char *next_page; /* the request header that asks for it, or NULL */
} search_state;

static ltve_status parse_page(const http_reply *reply, granule_list *list, size_t *hits,
                              ltve_error *error)
{
    if (cmr_parse_reply(reply->text, reply->length, list, hits, error) != LTVE_OK)
        return error_prefix(error, "cannot use CMR's answer (check LTVE_CMR_URL, or try later)");
    return LTVE_OK;
}

static ltve_status read_page(const http_reply *reply, granule_list *list, search_state *search,
                             ltve_error *error)
{
    size_t before = list->count;
    TRY(parse_page(reply, list, &search->hits, error));
    const char *hits = reply_header(reply, "CMR-Hits");
    if (hits)
        search->hits = strtoull(hits, NULL, 10);
    const char *after = reply_header(reply, "CMR-Search-After");
    if (!after || list->count == before || list->count >= search->hits)
        return LTVE_OK;
    search->next_page = text_format("CMR-Search-After: %s", after);
    return search->next_page ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status read_pages(http_client *client, const char *url, granule_list *list,
                              ltve_error *error)
{
    search_state search = {0};
    do {
        char *header = search.next_page;
        search.next_page = NULL;
        http_request request = {.url = url, .header = header, .limit = CATALOGUE_REPLY_LIMIT};
        http_transfer *transfer = NULL;
        ltve_status status = http_perform(client, &request, &transfer, error);
        if (status == LTVE_OK)
            status = read_page(http_result(transfer), list, &search, error);
        http_release(transfer);
        free(header);
        TRY(status);
    } while (search.next_page);

    /* A search that runs out of time returns part of its result, with no error. */
    if (list->count != search.hits)
        return FAIL(error, LTVE_NETWORK,
                    "CMR counted %zu granules (CMR-Hits) but listed %zu; try again later, or ask "
                    "for a shorter period",
                    search.hits, list->count);
    return LTVE_OK;
}

static ltve_status search_url(const char *collection, label first_day, label last_day,
                              const char *order, int page_size, char **url, ltve_error *error)
{
    char *base = NULL;
    TRY(address_of_service("LTVE_CMR_URL", CMR_URL, &base, error));
    *url = text_format("%s/search/granules.umm_json?collection_concept_id=%s"
                       "&temporal=%.10sT00:00:00Z,%.10sT23:59:59Z&sort_key=%s&page_size=%d",
                       base, collection, first_day.text, last_day.text, order, page_size);
    free(base);
    return *url ? LTVE_OK : FAIL_MEMORY(error);
}

ltve_status cmr_search(http_client *client, const char *collection, double first_day,
                       double last_day, granule_list *list, ltve_error *error)
{
    char *url = NULL;
    TRY(search_url(collection, label_time(CALENDAR_STANDARD, first_day),
                   label_time(CALENDAR_STANDARD, last_day), "start_date", PAGE_SIZE, &url, error));
    ltve_status status = read_pages(client, url, list, error);
    free(url);
    return status;
}

ltve_status cmr_newest(http_client *client, const char *collection, granule_list *list,
                       ltve_error *error)
{
    char *url = NULL;
    TRY(search_url(collection, (label){"1970-01-01"}, (label){"2199-12-31"}, "-start_date", 1, &url,
                   error));
    http_request request = {.url = url, .limit = CATALOGUE_REPLY_LIMIT};
    http_transfer *transfer = NULL;
    size_t hits = 0;
    ltve_status status = http_perform(client, &request, &transfer, error);
    if (status == LTVE_OK)
        status = parse_page(http_result(transfer), list, &hits, error);
    http_release(transfer);
    free(url);
    return status;
}
