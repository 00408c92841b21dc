/* Any ERDDAP grid of currents, known by its metadata, and NOAA's blended altimetry among them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cf/components.h"
#include "cf/flags.h"
#include "cf/levels.h"
#include "fetch/sources/erddap.h"
#include "fetch/sources/erddap_info.h"

#define FARTHEST_DEGREES 720

/* An axis as the server lists it. */
typedef struct {
    const variable *coordinate;
    double *values;
    size_t count;
} served_axis;

static ltve_status fail_no_velocity(const catalog *contents, const settings *options,
                                    ltve_error *error)
{
    text_buffer names = {0};
    list_fields(contents, &names);
    error_set(error, LTVE_BAD_INPUT, "%s; its variables are %s",
              options->u || options->v ? "--u and --v must both name variables that it has"
                                       : "no pair of its variables is known as a velocity, so "
                                         "choose with --u and --v",
              text_of(&names));
    text_release(&names);
    return LTVE_BAD_INPUT;
}

/* Without its quality flags and land mask, a subset would not read as the whole does. */
static bool qualifies(const erddap_info *info, const variable *candidate, const component *pair)
{
    const char *name = candidate->name.text;
    const char *meanings = erddap_info_attribute(info, candidate, "flag_meanings");
    if (candidate == pair[EASTWARD].field || candidate == pair[NORTHWARD].field)
        return false;
    if (strcasestr(name, "mask") || strstr(candidate->standard_name.text, "_binary_mask") ||
        strcasestr(meanings, "land"))
        return true;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        if (is_among(name,
                     erddap_info_attribute(info, pair[direction].field, "ancillary_variables")))
            return *meanings || names_quality_flag(name);
    return false;
}

static ltve_status choose_variables(product *self, const erddap_info *info, const settings *options,
                                    ltve_error *error)
{
    const catalog *contents = &info->contents;
    const char *typed[COMPONENT_COUNT] = {options->u, options->v};
    component pair[COMPONENT_COUNT];
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const char *wanted = typed[direction];
        if (!wanted && typed[!direction])
            wanted = partner_name(typed[!direction], !direction);
        TRY(component_choose(contents, direction, wanted, &pair[direction], error));
        if (!pair[direction].field || pair[direction].field->rank < 2)
            return fail_no_velocity(contents, options, error);
        if (!text_list_add(&self->variables, pair[direction].field->name.text))
            return FAIL_MEMORY(error);
    }
    if (pair[EASTWARD].field == pair[NORTHWARD].field ||
        (!(options->u && options->v) &&
         !identities_agree(pair[EASTWARD].known_as, pair[NORTHWARD].known_as)))
        return fail_no_velocity(contents, options, error);
    for (size_t i = info->axis_count; i < contents->count; i++)
        if (qualifies(info, &contents->variables[i], pair) &&
            !text_list_add(&self->variables, contents->variables[i].name.text))
            return FAIL_MEMORY(error);
    return LTVE_OK;
}

static ltve_status take_degrees(served_axis served, product_axis *axis, ltve_error *error)
{
    const char *name = served.coordinate->name.text;
    if (served.count < 2)
        return FAIL(error, LTVE_BAD_INPUT, "its axis %s has fewer than two nodes", name);
    *axis = (product_axis){.nodes = calloc(served.count, sizeof(double)),
                           .count = (int)served.count,
                           .falling = served.values[1] < served.values[0]};
    if (!axis->nodes)
        return FAIL_MEMORY(error);
    (void)snprintf(axis->name.text, sizeof axis->name.text, "%.63s", name);
    for (size_t i = 0; i < served.count; i++) {
        axis->nodes[i] = served.values[axis->falling ? served.count - 1 - i : i];
        if (!(fabs(axis->nodes[i]) <= FARTHEST_DEGREES) ||
            (i && axis->nodes[i] <= axis->nodes[i - 1]))
            return FAIL(error, LTVE_BAD_INPUT, "its axis %s is not a sorted list of degrees", name);
    }
    return LTVE_OK;
}

/* One value of any other axis is taken: a depth, or the only one that there is. */
static ltve_status take_level(product *self, const catalog *contents, served_axis served,
                              const settings *options, label *subscript, ltve_error *error)
{
    level chosen = {0};
    const variable *field = catalog_find(contents, self->variables.items[EASTWARD]);
    double *depths = calloc(served.count + 1, sizeof *depths);
    ltve_status status = depths ? LTVE_OK : FAIL_MEMORY(error);
    if (depths && served.count > 0 && !self->level_name.text[0])
        status = level_among(contents, field, served.coordinate,
                             memcpy(depths, served.values, served.count * sizeof *depths),
                             served.count, options->depth, &chosen, error);
    free(depths);
    TRY(status);
    if (!chosen.count && served.count != 1)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its axis %s has %zu values, and is not time, longitude, latitude or a depth "
                    "in metres; ask for a part of it with --url",
                    served.coordinate->name.text, served.count);
    if (chosen.count > 1) {
        (void)snprintf(self->level_name.text, sizeof self->level_name.text, "%.63s",
                       served.coordinate->name.text);
        self->level = served.values[chosen.index];
    }
    *subscript = label_number((double)chosen.index);
    return LTVE_OK;
}

static ltve_status take_axis(product *self, http_client *client, const catalog *contents,
                             const variable *coordinate, const settings *options, ltve_error *error)
{
    served_axis served = {.coordinate = coordinate};
    const char *cut = coordinate->name.text;
    label subscript = {""};
    if (strcmp(cut, ERDDAP_TIME) != 0) {
        TRY(erddap_get_axis(self, client, cut, &served.values, &served.count, error));
        product_grid *grid = &self->grid;
        ltve_status status = LTVE_OK;
        if (!grid->longitude.nodes && is_geographic(words_of(coordinate), EASTWARD))
            status = take_degrees(served, &grid->longitude, error);
        else if (!grid->latitude.nodes && is_geographic(words_of(coordinate), NORTHWARD))
            status = take_degrees(served, &grid->latitude, error);
        else
            status = take_level(self, contents, served, options, &subscript, error);
        free(served.values);
        TRY(status);
    }
    return text_list_add(&self->cuts, subscript.text[0] ? subscript.text : cut)
               ? LTVE_OK
               : FAIL_MEMORY(error);
}

static ltve_status require_currents_axes(const erddap_info *info, ltve_error *error)
{
    bool time = false, east = false, north = false;
    for (size_t i = 0; i < info->axis_count; i++) {
        const variable *axis = &info->contents.variables[i];
        time |= strcmp(axis->name.text, ERDDAP_TIME) == 0;
        east |= is_geographic(words_of(axis), EASTWARD);
        north |= is_geographic(words_of(axis), NORTHWARD);
    }
    if (time && east && north)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "it has no %s, so it cannot be cut by dates and --domain; ask for a part of it "
                "with --url",
                time ? "axes of longitude and latitude" : "time axis");
}

static ltve_status describe(product *self, http_client *client, const erddap_info *info,
                            const settings *options, ltve_error *error)
{
    TRY(require_currents_axes(info, error));
    TRY(choose_variables(self, info, options, error));
    for (size_t i = 0; i < info->axis_count; i++)
        TRY(take_axis(self, client, &info->contents, &info->contents.variables[i], options, error));
    self->grid.decimals = 3;
    const char *u = self->variables.items[EASTWARD];
    self->file_suffix = self->level_name.text[0]
                            ? text_format("_%.10s%g_%.40s", self->level_name.text, self->level, u)
                            : text_format("_%.40s", u);
    return self->file_suffix ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status open_dataset(product *self, http_client *client, const settings *options,
                                ltve_error *error)
{
    TRY(erddap_locate(self, options->source, error));
    http_transfer *transfer = NULL;
    erddap_info info = {0};
    ltve_status status = erddap_get_info(self, client, &transfer, error);
    const http_reply *reply = status == LTVE_OK ? http_result(transfer) : NULL;
    if (reply && erddap_info_parse(or_blank(reply->text), reply->length, &info, error) != LTVE_OK)
        status = error_prefix(error, "cannot use the metadata of %s", self->name);
    http_release(transfer);
    if (status == LTVE_OK && describe(self, client, &info, options, error) != LTVE_OK)
        status = error_prefix(error, "%s", self->name);
    erddap_info_release(&info);
    return status;
}

const data_source any_erddap_dataset = {ERDDAP_SERVICE, .open = open_dataset};

const data_source noaa_altimetry = {
    ERDDAP_SERVICE,
    .open = open_dataset,
    .name = "noaa-altimetry",
    .identifier = "noaacwBLENDEDNRTcurrentsDaily",
    .server = "https://coastwatch.noaa.gov/erddap",
    .interval = SECONDS_PER_DAY,
    .elsewhere = "for other dates since 1993 use --source oscar-v2, which needs a free Earthdata "
                 "account",
    .credit = "Currents by the NOAA Laboratory for Satellite Altimetry, served by NOAA CoastWatch; "
              "credit them where you show results",
};
