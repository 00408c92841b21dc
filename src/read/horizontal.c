#include "read/horizontal.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "cf/grid_mapping.h"
#include "cf/packing.h"
#include "cf/units.h"
#include "netcdf/values.h"
#include "read/true_axes.h"

#define SAME_LATITUDE 0.01 /* degrees between an axis and a two-dimensional copy of it */

/* Degrees come first; then a variable that the field names; then one named after its dimension. */
static horizontal_axis find_axis(const catalog *file, const variable *field, int direction)
{
    horizontal_axis best = {.position = -1, .scale = 1};
    int best_score = 0;
    for (size_t i = 0; i < file->count; i++) {
        const variable *candidate = &file->variables[i];
        int position =
            candidate->rank == 1 ? dimension_position(field, candidate->dimensions[0]) : -1;
        if (position < 0)
            continue;
        int score = 0;
        if (is_geographic(words_of(candidate), direction))
            score = 8;
        else if (variable_evidence(candidate, ROLE_X + direction) ||
                 variable_evidence(candidate, ROLE_LONGITUDE + direction) & BY_ANY_NAME)
            score = 4;
        else
            continue;
        netcdf_name dimension = dimension_name(file, candidate->dimensions[0]);
        score += 2 * lists_coordinate(file, field, candidate) +
                 (strcasecmp(candidate->name.text, dimension.text) == 0);
        if (score > best_score) {
            best = (horizontal_axis){candidate, position, 1, candidate->dimensions[0]};
            best_score = score;
        }
    }
    return best;
}

/* A latitude that varies along two of the field's dimensions. */
static const variable *find_latitude_map(const catalog *file, const variable *field)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *candidate = &file->variables[i];
        int shared = 0;
        for (int d = 0; d < candidate->rank; d++)
            shared += dimension_position(field, candidate->dimensions[d]) >= 0;
        if (shared >= 2 && shared == candidate->rank &&
            is_geographic(words_of(candidate), NORTHWARD))
            return candidate;
    }
    return NULL;
}

static bool has_rotated_pole(const catalog *file, const variable *field)
{
    for (size_t i = 0; i < file->count; i++)
        if (file->variables[i].rank == 1 && variable_evidence(&file->variables[i], ROLE_ROTATED) &&
            dimension_position(field, file->variables[i].dimensions[0]) >= 0)
            return true;
    return strcasestr(grid_mapping_of(file, field).name.text, "rotated") != NULL;
}

static ltve_status fail_grid(const variable *field, const char *kind, const char *detail,
                             ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT, "%s is on %s grid (%s); " REGRID_ADVICE, field->name.text,
                kind, detail);
}

static ltve_status fail_without_axes(const catalog *file, const variable *field, ltve_error *error)
{
    if (find_latitude_map(file, field))
        return fail_grid(field, "a curvilinear", "its latitude and longitude are two-dimensional",
                         error);
    text_buffer names = {0};
    for (int i = 0; i < field->rank; i++)
        text_append(&names, "%s%s", i ? ", " : "", dimension_name(file, field->dimensions[i]).text);
    error_set(error, LTVE_BAD_INPUT,
              "%s(%s) has no longitude and latitude axes, nor x and y in m or km; each axis needs "
              "a variable on its dimension, with units such as degrees_east, or else the inputs "
              "need the model's grid file",
              field->name.text, text_of(&names));
    text_release(&names);
    return LTVE_BAD_INPUT;
}

static double value_at(const catalog *file, const variable *source, const size_t *index)
{
    packing rules;
    ltve_error ignored;
    double value = NAN;
    if (packing_read(file->ncid, source->id, &rules, &ignored) != LTVE_OK ||
        nc_get_var1_double(file->ncid, source->id, index, &value) != NC_NOERR)
        return NAN;
    packing_decode(&rules, &value, 1);
    return value;
}

/* Tripolar and rotated models give nominal axes in degrees beside the true positions. */
static bool corners_disagree(const catalog *file, const variable *map, const horizontal_axes *axes)
{
    int x = dimension_position(map, axes->x.coordinate->dimensions[0]);
    int y = dimension_position(map, axes->y.coordinate->dimensions[0]);
    for (int corner = 0; x >= 0 && y >= 0 && corner < 4; corner++) {
        size_t index[MAX_RANK] = {0};
        index[x] = corner % 2 ? dimension_length(file, map->dimensions[x]) - 1 : 0;
        index[y] = corner / 2 ? dimension_length(file, map->dimensions[y]) - 1 : 0;
        double nominal = value_at(file, axes->y.coordinate, &index[y]);
        if (fabs(value_at(file, map, index) - nominal) > SAME_LATITUDE)
            return true;
    }
    return false;
}

static ltve_status check_sphere(const catalog *file, const variable *field,
                                const horizontal_axes *axes, ltve_error *error)
{
    /* In these projections the axes are still meridians and parallels. */
    label projection = grid_mapping_of(file, field).name;
    if (projection.text[0] &&
        !is_among(projection.text,
                  "unknown projection latitude_longitude mercator lambert_cylindrical_equal_area"))
        return fail_grid(field, "a projected", projection.text, error);
    const variable *map = find_latitude_map(file, field);
    if (map && axes->y.coordinate->rank == 1 && corners_disagree(file, map, axes))
        return fail_grid(field, "a curvilinear", "its true latitudes differ from its axis", error);
    return LTVE_OK;
}

static ltve_status read_length_unit(horizontal_axis *axis, ltve_error *error)
{
    const variable *coordinate = axis->coordinate;
    if (!coordinate->units.text[0])
        return FAIL(error, LTVE_BAD_INPUT,
                    "the axis %s has no units; give it m, km, degrees_east or degrees_north",
                    coordinate->name.text);
    if (!unit_factor(coordinate->units.text, MEASURE_LENGTH, &axis->scale))
        return FAIL(error, LTVE_BAD_INPUT,
                    "the axis %s is in '%s'; the axes must be both lengths, or degrees_east and "
                    "degrees_north",
                    coordinate->name.text, coordinate->units.text);
    return LTVE_OK;
}

static ltve_status check_plane(const catalog *file, const variable *field, horizontal_axes *axes,
                               ltve_error *error)
{
    label projection = grid_mapping_of(file, field).name;
    if (projection.text[0] || grid_mapping_in(file).defined)
        return fail_grid(field, "a projected", projection.text[0] ? projection.text : "unknown",
                         error);
    ltve_status status = read_length_unit(&axes->x, error);
    if (status == LTVE_OK)
        status = read_length_unit(&axes->y, error);
    if (find_latitude_map(file, field))
        return status == LTVE_OK ? fail_grid(field, "a projected or curvilinear",
                                             "it has two-dimensional latitudes", error)
                                 : fail_without_axes(file, field, error);
    TRY(status);
    axes->space = axes->x.scale == 1000 ? SPACE_KILOMETRES : SPACE_METRES;
    axes->x.scale /= metres_per_unit(axes->space);
    axes->y.scale /= metres_per_unit(axes->space);
    return LTVE_OK;
}

static bool is_on_sphere(const horizontal_axes *axes)
{
    return axes->x.coordinate && is_geographic(words_of(axes->x.coordinate), EASTWARD) &&
           axes->y.coordinate && is_geographic(words_of(axes->y.coordinate), NORTHWARD);
}

ltve_status horizontal_find(const catalog *file, const variable *field, horizontal_axes *axes,
                            ltve_error *error)
{
    if (has_rotated_pole(file, field))
        return fail_grid(field, "a rotated-pole", "its axes are not true longitude and latitude",
                         error);
    *axes = (horizontal_axes){SPACE_SPHERE, find_axis(file, field, EASTWARD),
                              find_axis(file, field, NORTHWARD)};
    if (!is_on_sphere(axes))
        TRY(axes_find_in_arrays(file, field, axes, error));
    if (!axes->x.coordinate || !axes->y.coordinate)
        return fail_without_axes(file, field, error);
    if (axes->x.position == axes->y.position)
        return fail_grid(field, "an unstructured", "both coordinates share one dimension", error);
    if (is_on_sphere(axes))
        return check_sphere(file, field, axes, error);
    return check_plane(file, field, axes, error);
}
