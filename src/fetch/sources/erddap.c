#include "fetch/sources/erddap.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "fetch/sources/erddap_info.h"

#define GRIDDAP "/griddap/"
#define INFO "/info/"
#define HEADER_LINES 2 /* the column's name, then its units */
#define LONGEST_IDENTIFIER 100

bool erddap_serves(const char *url)
{
    return strstr(url, GRIDDAP) || strstr(url, "/erddap/");
}

/* Where the last `part` of a URL's path begins, or NULL. */
static const char *last_in_path(const char *url, const char *part)
{
    const char *found = NULL, *end = url + strcspn(url, "?#");
    for (const char *at = url; (at = strstr(at, part)) && at < end; at++)
        found = at;
    return found;
}

/* People copy the address of a form, a graph, a request or the metadata. */
static ltve_status address_from_url(const char *url, char **dataset, ltve_error *error)
{
    const char *griddap = last_in_path(url, GRIDDAP);
    const char *service = griddap ? griddap : last_in_path(url, INFO);
    const char *name = service ? strchr(service + 1, '/') + 1 : "";
    size_t length = strcspn(name, "/?#");
    const char *ending = griddap ? memrchr(name, '.', length) : NULL;
    if (ending && isalpha((unsigned char)ending[1]))
        length = (size_t)(ending - name);
    if (length == 0 || length > LONGEST_IDENTIFIER || name[0] == '.' ||
        strspn(name, ERDDAP_NAME_LETTERS "-.") < length)
        return FAIL(error, LTVE_USAGE,
                    "a URL here must name an ERDDAP grid, as https://HOST/erddap/griddap/NAME "
                    "does; for a file, use --url");
    *dataset = text_format("%.*s" GRIDDAP "%.*s", (int)(service - url), url, (int)length, name);
    return *dataset ? LTVE_OK : FAIL_MEMORY(error);
}

ltve_status erddap_locate(product *self, const char *typed, ltve_error *error)
{
    const data_source *source = self->source;
    if (source->identifier) {
        char *base = NULL;
        TRY(address_of_service("LTVE_ERDDAP_URL", source->server, &base, error));
        self->address = text_format("%s" GRIDDAP "%s", base, source->identifier);
        free(base);
    } else {
        address checked;
        ltve_status status = address_parse(typed, &checked, error);
        address_release(&checked);
        if (status != LTVE_OK || address_from_url(typed, &self->address, error) != LTVE_OK)
            return error_prefix(error, "--source");
    }
    if (self->address && !self->name)
        self->name = strdup(text_base_name(self->address));
    if (self->address && !self->file_prefix)
        self->file_prefix = text_format("%s_", text_base_name(self->address));
    return self->address && self->name && self->file_prefix ? LTVE_OK : FAIL_MEMORY(error);
}

/* Takes over `url`. */
static ltve_status get_text(http_client *client, char *url, http_transfer **transfer,
                            ltve_error *error)
{
    http_request request = {.url = url, .limit = CATALOGUE_REPLY_LIMIT};
    ltve_status status = url ? http_perform(client, &request, transfer, error) : FAIL_MEMORY(error);
    free(url);
    return status;
}

ltve_status erddap_get_info(const product *self, http_client *client, http_transfer **transfer,
                            ltve_error *error)
{
    const char *name = text_base_name(self->address);
    int base = (int)(name - strlen(GRIDDAP) - self->address);
    return get_text(client, text_format("%.*s" INFO "%s/index.json", base, self->address, name),
                    transfer, error);
}

static bool read_value(const char *line, bool is_time, double *value)
{
    civil_date date;
    if (is_time)
        return parse_date(line, &date) && calendar_to_time(CALENDAR_STANDARD, date, value);
    optional_number number = {0};
    ltve_error unused;
    bool read = parse_number(line, &number, &unused) == LTVE_OK;
    *value = number.value;
    return read;
}

static ltve_status read_column(char *table, const char *name, double **values, size_t *count,
                               ltve_error *error)
{
    bool is_time = strcmp(name, ERDDAP_TIME) == 0;
    size_t number = 0, capacity = 0;
    for (char *line; (line = strsep(&table, "\n"));) {
        line[strcspn(line, "\r")] = '\0';
        if (++number <= HEADER_LINES || !*line) /* an axis without units has a blank line */
            continue;
        if (!ARRAY_RESERVE(*values, capacity, *count + 1))
            return FAIL_MEMORY(error);
        if (!read_value(line, is_time, &(*values)[(*count)++]))
            return FAIL(error, LTVE_NETWORK,
                        "line %zu of ERDDAP's list of %s is not a %s; check the address "
                        "(LTVE_ERDDAP_URL for a named source), or try again later",
                        number, name, is_time ? "date" : "number");
    }
    return LTVE_OK;
}

ltve_status erddap_get_axis(const product *self, http_client *client, const char *name,
                            double **values, size_t *count, ltve_error *error)
{
    *values = NULL;
    *count = 0;
    http_transfer *transfer = NULL;
    ltve_status status =
        get_text(client, text_format("%s.csv?%s", self->address, name), &transfer, error);
    if (status == LTVE_OK)
        status = read_column(http_result(transfer)->text, name, values, count, error);
    http_release(transfer);
    if (status != LTVE_OK) {
        free(*values);
        *values = NULL;
    }
    return status;
}

ltve_status erddap_list_granules(const product *self, http_client *client, time_span wanted,
                                 granule_list *list, ltve_error *error)
{
    (void)wanted;
    double *times = NULL;
    size_t count = 0;
    ltve_status status = erddap_get_axis(self, client, ERDDAP_TIME, &times, &count, error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++) {
        granule *frame = NULL;
        if ((status = granules_add(list, &frame, error)) == LTVE_OK)
            frame->time = times[i];
    }
    free(times);
    return status;
}

/* In the order of the axis, since older servers refuse the reverse. */
static void append_span(text_buffer *cut, const product_axis *axis, int first, int last)
{
    double from = axis->nodes[axis->falling ? last : first];
    double to = axis->nodes[axis->falling ? first : last];
    text_append(cut, "[(%s):1:(%s)]", label_number(round(from * 1e6) / 1e6).text,
                label_number(round(to * 1e6) / 1e6).text);
}

/* Times go by value, since indices shift on a server that keeps only recent frames. */
char *erddap_subset_request(const product *self, const granule *frame, grid_piece piece)
{
    const product_grid *grid = &self->grid;
    label day = label_time(CALENDAR_STANDARD, frame->time);
    const char *clock = strchr(day.text, 'T') ? "" : "T00:00:00Z";
    text_buffer cut = {0}, plain = {0};
    for (size_t i = 0; i < self->cuts.count; i++) {
        const char *name = self->cuts.items[i];
        if (strcmp(name, ERDDAP_TIME) == 0)
            text_append(&cut, "[(%s%s):1:(%s%s)]", day.text, clock, day.text, clock);
        else if (strcmp(name, grid->latitude.name.text) == 0)
            append_span(&cut, &grid->latitude, piece.first_row, piece.last_row);
        else if (strcmp(name, grid->longitude.name.text) == 0)
            append_span(&cut, &grid->longitude, piece.first_column, piece.last_column);
        else
            text_append(&cut, "[%s]", name);
    }
    text_append(&plain, "%s.nc", self->address);
    for (size_t i = 0; i < self->variables.count; i++)
        text_append(&plain, "%c%s%s", i ? ',' : '?', self->variables.items[i], text_of(&cut));
    char *url = cut.failed || plain.failed ? NULL : address_encode(text_of(&plain));
    text_release(&plain);
    text_release(&cut);
    return url;
}
