#include "fetch/sources/cmr_reply.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "fetch/file_name.h"
#include "fetch/http/address.h"

static const char *text_member(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool is_web_link(const char *url)
{
    address parsed;
    ltve_error ignored;
    bool usable = address_parse(url, &parsed, &ignored) == LTVE_OK;
    address_release(&parsed);
    return usable;
}

/* A NULL subtype matches any. */
static const char *find_link(const json_t *links, const char *type, const char *subtype)
{
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        if (strcmp(text_member(link, "Type"), type) == 0 &&
            (!subtype || strcmp(text_member(link, "Subtype"), subtype) == 0) &&
            is_web_link(text_member(link, "URL")))
            return text_member(link, "URL");
    }
    return NULL;
}

static double rounded_size(const json_t *file)
{
    static const char *const units[] = {"KB", "MB", "GB", "TB"}; /* powers of 1024 */
    double size = json_number_value(json_object_get(file, "Size"));
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcmp(text_member(file, "SizeUnit"), units[i]) == 0 && size > 0 && size < 1e9)
            return ldexp(size, 10 * ((int)i + 1));
    return 0;
}

/* The list also describes side files, such as the .md5, so the name must match. */
static void read_size_and_checksum(const json_t *files, granule *item)
{
    for (size_t i = 0; i < json_array_size(files); i++) {
        const json_t *file = json_array_get(files, i);
        if (strcmp(text_member(file, "Name"), item->name) != 0)
            continue;
        json_int_t bytes = json_integer_value(json_object_get(file, "SizeInBytes"));
        const json_t *sum = json_object_get(file, "Checksum");
        item->bytes = bytes > 0 ? bytes : 0;
        item->rough_bytes = bytes > 0 ? (double)bytes : rounded_size(file);
        item->sum = checksum_from_text(text_member(sum, "Algorithm"), text_member(sum, "Value"));
    }
}

static ltve_status read_granule(const json_t *record, granule_list *list, ltve_error *error)
{
    const json_t *links = json_object_get(record, "RelatedUrls");
    const char *url = find_link(links, "GET DATA", NULL);
    const char *subset_url = find_link(links, "USE SERVICE API", "OPENDAP DATA");
    if (!url)
        return FAIL(error, LTVE_NETWORK, "granule '%s' has no https link to its data",
                    text_member(record, "GranuleUR"));
    granule *item = NULL;
    TRY(granules_add(list, &item, error));
    if (file_name_from_url(url, &item->name, error) != LTVE_OK) {
        error->status = LTVE_NETWORK; /* the fault is the server's, not the user's */
        return LTVE_NETWORK;
    }
    item->url = strdup(url);
    item->subset_url = subset_url ? strdup(subset_url) : NULL;
    if (!item->url || (subset_url && !item->subset_url))
        return FAIL_MEMORY(error);
    const json_t *data = json_object_get(record, "DataGranule");
    read_size_and_checksum(json_object_get(data, "ArchiveAndDistributionInformation"), item);
    return LTVE_OK;
}

static ltve_status read_page(const json_t *page, granule_list *list, size_t *hits,
                             ltve_error *error)
{
    const json_t *items = json_object_get(page, "items"), *total = json_object_get(page, "hits");
    if (!json_is_array(items) || !json_is_integer(total) || json_integer_value(total) < 0)
        return FAIL(error, LTVE_NETWORK, "the reply is not a list of granules");
    *hits = (size_t)json_integer_value(total);
    for (size_t i = 0; i < json_array_size(items); i++)
        TRY(read_granule(json_object_get(json_array_get(items, i), "umm"), list, error));
    return LTVE_OK;
}

ltve_status cmr_parse_reply(const char *text, size_t length, granule_list *list, size_t *hits,
                            ltve_error *error)
{
    json_error_t fault;
    json_t *page = json_loadb(text ? text : "", length, 0, &fault);
    if (!page)
        return FAIL(error, LTVE_NETWORK, "the reply is not valid JSON at byte %d", fault.position);
    ltve_status status = read_page(page, list, hits, error);
    json_decref(page);
    return status;
}
