#include "cf/grid_mapping.h"

#include <stdlib.h>
#include <string.h>

#include "netcdf/attributes.h"

/* Attributes that hold a whole definition. */
static const char *const whole_texts[] = {"crs_wkt",     "spatial_ref", "proj4",     "proj4_string",
                                          "proj4string", "proj4text",   "proj4_str", "proj_params"};

/* `needs` lists the parameters that have no default; blanks part alternatives. */
static const struct {
    const char *name, *start, *needs[3];
} projections[] = {
    {"albers_conical_equal_area", "aea", {"lat_1", "lon_0", "lat_0"}},
    {"azimuthal_equidistant", "aeqd", {"lon_0", "lat_0"}},
    {"lambert_azimuthal_equal_area", "laea", {"lon_0", "lat_0"}},
    {"lambert_conformal_conic", "lcc", {"lat_1", "lon_0", "lat_0"}},
    {"lambert_cylindrical_equal_area", "cea", {"lon_0", "lat_ts k_0"}},
    {"mercator", "merc", {"lon_0", "lat_ts k_0"}},
    {"oblique_mercator", "omerc +gamma=0", {"lonc", "lat_0", "alpha"}},
    {"orthographic", "ortho", {"lon_0", "lat_0"}},
    {"polar_stereographic", "stere", {"lon_0", "lat_0", "lat_ts k_0"}},
    {"sinusoidal", "sinu", {"lon_0"}},
    {"stereographic", "stere", {"lon_0", "lat_0"}},
    {"transverse_mercator", "tmerc", {"lon_0", "lat_0", "k_0"}},
    {"vertical_perspective", "nsper", {"lon_0", "lat_0", "h"}},
};

/* A projection takes those that it needs. Of two that give one parameter, the first wins. */
static const struct {
    const char *attribute, *parameter;
} parameters[] = {
    {"straight_vertical_longitude_from_pole", "lon_0"},
    {"longitude_of_central_meridian", "lon_0"},
    {"longitude_of_projection_origin", "lon_0"},
    {"longitude_of_projection_origin", "lonc"},
    {"latitude_of_projection_origin", "lat_0"},
    {"standard_parallel", "lat_1"},
    {"standard_parallel", "lat_ts"},
    {"scale_factor_at_central_meridian", "k_0"},
    {"scale_factor_at_projection_origin", "k_0"},
    {"azimuth_of_central_line", "alpha"},
    {"perspective_point_height", "h"},
};

static const char *whole_text_of(int ncid, int holder)
{
    for (size_t i = 0; i < COUNT_OF(whole_texts); i++)
        if (attribute_label(ncid, holder, whole_texts[i]).text[0])
            return whole_texts[i];
    return NULL;
}

static grid_mapping held_by(int ncid, int holder)
{
    grid_mapping found = {attribute_label(ncid, holder, "grid_mapping_name"), true, holder};
    if (!found.name.text[0] && whole_text_of(ncid, holder))
        found.name = (label){"projection"};
    return found.name.text[0] ? found : (grid_mapping){.name = {""}};
}

grid_mapping grid_mapping_of(const catalog *file, const variable *field)
{
    label holder = attribute_label(file->ncid, field->id, "grid_mapping");
    holder.text[strcspn(holder.text, ": ")] = '\0';
    grid_mapping found = {.name = {""}};
    int id = 0;
    if (holder.text[0] && nc_inq_varid(file->ncid, holder.text, &id) == NC_NOERR)
        found = held_by(file->ncid, id);
    return found.defined || !holder.text[0] ? found : (grid_mapping){.name = {"unknown"}};
}

grid_mapping grid_mapping_in(const catalog *file)
{
    int count = 0;
    nc_inq_nvars(file->ncid, &count);
    grid_mapping found = {.name = {""}};
    for (int id = 0; id <= count && !found.defined; id++)
        found = held_by(file->ncid, id < count ? id : NC_GLOBAL);
    return found;
}

static ltve_status fail_lacking(const grid_mapping *mapping, const char *attribute,
                                ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "its %s grid mapping lacks %s; add that, or give a file with the grid's longitudes "
                "and latitudes",
                mapping->name.text, attribute);
}

static ltve_status define_rotation(int ncid, const grid_mapping *mapping, text_buffer *definition,
                                   ltve_error *error)
{
    double lon = 0, lat = 0, turn = 0;
    if (!attribute_number(ncid, mapping->holder, "grid_north_pole_longitude", &lon) ||
        !attribute_number(ncid, mapping->holder, "grid_north_pole_latitude", &lat))
        return fail_lacking(mapping, "the place of its pole", error);
    attribute_number(ncid, mapping->holder, "north_pole_grid_longitude", &turn);
    text_append(definition, "+proj=ob_tran +o_proj=longlat +R=1 +lon_0=%s +o_lat_p=%s +o_lon_p=%s",
                label_number(lon + 180).text, label_number(lat).text, label_number(turn).text);
    return LTVE_OK;
}

static ltve_status append_needed(int ncid, const grid_mapping *mapping, const char *needed,
                                 text_buffer *definition, ltve_error *error)
{
    const char *lacking = NULL;
    for (size_t i = 0; i < COUNT_OF(parameters); i++) {
        if (!is_among(parameters[i].parameter, needed))
            continue;
        size_t count = 0;
        double *values = attribute_numbers(ncid, mapping->holder, parameters[i].attribute, &count);
        if (count)
            text_append(definition, " +%s=%s", parameters[i].parameter,
                        label_number(values[0]).text);
        if (count && strcmp(needed, "lat_1") == 0)
            text_append(definition, " +lat_2=%s", label_number(values[count - 1]).text);
        free(values);
        if (count)
            return LTVE_OK;
        lacking = parameters[i].attribute;
    }
    return fail_lacking(mapping, lacking, error);
}

/* False if the mapping does not give the figure of the Earth. */
static bool append_figure(int ncid, int holder, text_buffer *definition)
{
    double major = 0, minor = 0, inverse_flattening = 0;
    if (!attribute_number(ncid, holder, "semi_major_axis", &major) &&
        !attribute_number(ncid, holder, "earth_radius", &major)) {
        text_append(definition, " +ellps=WGS84");
        return false;
    }
    attribute_number(ncid, holder, "inverse_flattening", &inverse_flattening);
    if (!attribute_number(ncid, holder, "semi_minor_axis", &minor))
        minor = inverse_flattening > 0 ? major * (1 - 1 / inverse_flattening) : major;
    text_append(definition, " +a=%s +b=%s", label_number(major).text, label_number(minor).text);
    return true;
}

static void append_scaled(int ncid, int holder, const char *attribute, const char *parameter,
                          double scale, text_buffer *definition)
{
    double value = 0;
    if (attribute_number(ncid, holder, attribute, &value))
        text_append(definition, " +%s=%s", parameter, label_number(value * scale).text);
}

ltve_status grid_mapping_define(const catalog *file, const grid_mapping *mapping, double metres,
                                text_buffer *definition, const char **basis, ltve_error *error)
{
    int ncid = file->ncid, holder = mapping->holder;
    *basis = "its attributes";
    if (grid_mapping_is_rotated(mapping))
        return define_rotation(ncid, mapping, definition, error);
    const char *whole = whole_text_of(ncid, holder);
    if (whole) {
        char *text = attribute_text(ncid, holder, whole);
        text_append(definition, "%s%s", or_blank(text),
                    text && !strchr(text, '[') && strchr(text, '=') ? " +type=crs" : "");
        free(text);
        *basis = whole;
        return LTVE_OK;
    }
    size_t row = 0;
    while (row < COUNT_OF(projections) && !is_among(mapping->name.text, projections[row].name))
        row++;
    if (row == COUNT_OF(projections))
        return fail_lacking(mapping, "crs_wkt, without which ltve does not know it", error);
    text_append(definition, "+proj=%s", projections[row].start);
    for (size_t i = 0; i < COUNT_OF(projections[row].needs) && projections[row].needs[i]; i++)
        TRY(append_needed(ncid, mapping, projections[row].needs[i], definition, error));
    if (!strstr(text_of(definition), "+lat_ts") && !strstr(text_of(definition), "+k_0"))
        append_scaled(ncid, holder, "scale_factor_at_projection_origin", "k_0", 1, definition);
    append_scaled(ncid, holder, "false_easting", "x_0", metres, definition);
    append_scaled(ncid, holder, "false_northing", "y_0", metres, definition);
    append_scaled(ncid, holder, "longitude_of_prime_meridian", "pm", 1, definition);
    if (!append_figure(ncid, holder, definition))
        *basis = "its attributes, on WGS 84 since they name no ellipsoid";
    return LTVE_OK;
}
