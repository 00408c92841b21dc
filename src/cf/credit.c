#include "cf/credit.h"

#include <stdlib.h>
#include <string.h>

#include "base/text_file.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"

/* ERDDAP and older tools write Latin-1. */
static void add_line(text_buffer *credit, const char *bytes)
{
    char *line = NULL;
    ltve_error unused;
    if (text_decode(bytes, strlen(bytes), &line, &unused) != LTVE_OK)
        return;
    text_make_printable(line);
    if (!strstr(text_of(credit), line))
        text_append(credit, "%s%s", credit->length ? "\n" : "", line);
    free(line);
}

/* ltve's own files pass on the credit of their inputs. */
static void gather_inherited(int ncid, text_buffer *credit)
{
    char *lines = attribute_text(ncid, NC_GLOBAL, CREDIT_ATTRIBUTE);
    char *rest = lines;
    for (char *line; (line = strsep(&rest, "\n"));)
        add_line(credit, line);
    free(lines);
}

void credit_gather(int ncid, text_buffer *credit)
{
    static const char *const names[] = {
        "title",          "description",     "institution", "company", "creator_name",
        "source",         "references",      "reference",   "doi",     "citation",
        "acknowledgment", "acknowledgement", "license"};
    if (credit->length > ENOUGH_CREDIT)
        return;
    gather_inherited(ncid, credit);
    if (attribute_type(ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE) != NC_NAT)
        return;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *value = attribute_text(ncid, NC_GLOBAL, names[i]);
        char *line = value && value[0] ? text_format("%s: %s", names[i], value) : NULL;
        if (line)
            add_line(credit, line);
        free(line);
        free(value);
    }
}
