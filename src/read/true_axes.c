#include "read/true_axes.h"

#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "cf/packing.h"
#include "netcdf/attributes.h"
#include "read/models/conventions.h"

#define SAME_CELLS 1e-3   /* or the rounding of a float, if that is more */
#define TRIPOLAR_CAP 60.0 /* degrees north; the models' grids bend from about 65 */
#define NOMINAL_ADVICE                                                                             \
    "add the model's grid file to the inputs, or give --true-axes if they are the true positions"

/* The one that the field names comes first. */
static const variable *find_array(const catalog *file, const variable *field, int direction)
{
    const variable *found = NULL;
    for (size_t i = 0; i < file->count; i++) {
        const variable *array = &file->variables[i];
        if (array->rank == 2 && dimension_position(field, array->dimensions[0]) >= 0 &&
            dimension_position(field, array->dimensions[1]) >= 0 &&
            is_geographic(words_of(array), direction) &&
            (!found || lists_coordinate(file, field, array)))
            found = array;
    }
    return found;
}

/* Whether every line of `length` values, `step` apart, equals the first. */
static bool repeats_line(const double *values, size_t length, size_t step, size_t lines,
                         size_t stride)
{
    if (length < 2)
        return false;
    double cell = fabs(remainder(values[step] - values[0], 360));
    for (size_t line = 0; line < lines; line++)
        for (size_t i = 0; i < length; i++) {
            double first = values[i * step];
            double noise = fmax(SAME_CELLS * cell, 2 * FLT_EPSILON * fabs(first));
            if (!(fabs(values[line * stride + i * step] - first) <= noise))
                return false;
        }
    return cell > 0;
}

/* The one dimension along which an array varies, or -1. */
static ltve_status find_dimension(const catalog *file, const variable *array, int *dimension,
                                  ltve_error *error)
{
    size_t rows = dimension_length(file, array->dimensions[0]);
    size_t columns = dimension_length(file, array->dimensions[1]);
    packing rules;
    *dimension = -1;
    TRY(require_memory((double)rows * (double)columns * sizeof(double), array->name.text,
                       "cut out a part of the grid", error));
    TRY(packing_read(file->ncid, array->id, &rules, error));
    rules = packing_without_range(rules);
    double *values = allocate_doubles(rows * columns);
    if (!values)
        return FAIL_MEMORY(error);
    if (nc_get_vara_double(file->ncid, array->id, (size_t[]){0, 0}, (size_t[]){rows, columns},
                           values) == NC_NOERR &&
        rows && columns) {
        packing_decode(&rules, values, rows * columns);
        if (repeats_line(values, columns, 1, rows, columns))
            *dimension = array->dimensions[1];
        else if (repeats_line(values, rows, columns, columns, 1))
            *dimension = array->dimensions[0];
    }
    free(values);
    return LTVE_OK;
}

ltve_status axes_find_in_arrays(const catalog *file, const variable *field, horizontal_axes *axes,
                                ltve_error *error)
{
    horizontal_axis found[COMPONENT_COUNT];
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const variable *array = find_array(file, field, direction);
        int dimension = -1;
        if (array)
            TRY(find_dimension(file, array, &dimension, error));
        if (dimension < 0)
            return LTVE_OK;
        found[direction] =
            (horizontal_axis){array, dimension_position(field, dimension), 1, dimension};
    }
    /* A model's x runs along its last dimension, so its u is eastward only if longitude does. */
    const char *standard_name = field->standard_name.text;
    bool by_compass =
        strcasestr(standard_name, "eastward") || strcasestr(standard_name, "northward");
    if (found[EASTWARD].position > found[NORTHWARD].position ||
        (by_compass && found[EASTWARD].position < found[NORTHWARD].position))
        *axes = (horizontal_axes){SPACE_SPHERE, found[EASTWARD], found[NORTHWARD]};
    return LTVE_OK;
}

/* Such as geolon_c and TLAT. A plain `longitude` is an axis that has been renamed since. */
static bool names_positions(const char *name)
{
    wording words = {.name = name};
    return (strcasestr(name, "lon") || strcasestr(name, "lat")) &&
           !((role_evidence(words, ROLE_LONGITUDE) | role_evidence(words, ROLE_LATITUDE)) &
             BY_USUAL_NAME);
}

static void list_absent(const catalog *file, const variable *field, text_buffer *absent)
{
    char *names = attribute_text(file->ncid, field->id, "coordinates"), *rest = NULL;
    for (const char *name = names ? strtok_r(names, " ,", &rest) : NULL; name;
         name = strtok_r(NULL, " ,", &rest))
        if (names_positions(name) && !catalog_find(file, name))
            text_append(absent, "%s%s", absent->length ? " and " : "", name);
    free(names);
}

static ltve_status may_be_nominal(const catalog *file, const horizontal_axis *y, bool *nominal,
                                  ltve_error *error)
{
    double *latitudes = NULL;
    size_t count = 0;
    TRY(coordinate_line(file, y->coordinate, y->dimension, &latitudes, &count, error));
    *nominal =
        fmax(latitudes[0], latitudes[count - 1]) > TRIPOLAR_CAP ||
        strcasestr(attribute_label(file->ncid, y->coordinate->id, "long_name").text, "nominal");
    free(latitudes);
    return LTVE_OK;
}

/* With no array of latitudes to bear it out. */
static bool is_models_axis(const catalog *file, const variable *field, const variable *latitude)
{
    return !(variable_evidence(latitude, ROLE_LATITUDE) & BY_USUAL_NAME) &&
           is_among(latitude->name.text, conventions_of(file, field).nominal_axes.text) &&
           !find_array(file, field, NORTHWARD);
}

/* Merging a model's U and V files keeps the positions of only one of them. */
static bool may_be_staggered(const catalog *file, const variable *field)
{
    const conventions model = conventions_of(file, field);
    return model.staggering == ARAKAWA_C && is_among(field->name.text, model.components.text) &&
           !strstr(field->standard_name.text, "ward");
}

ltve_status require_true_axes(const catalog *file, const variable *field,
                              const horizontal_axes *axes, judgements *made, ltve_error *error)
{
    if (axes->y.coordinate->rank > 1 && may_be_staggered(file, field))
        return FAIL(error, LTVE_BAD_INPUT,
                    "this model keeps %s on the faces of its cells; say where with --staggering",
                    field->name.text);
    if (axes->space != SPACE_SPHERE || axes->y.coordinate->rank != 1)
        return LTVE_OK;
    text_buffer absent = {0};
    bool nominal = false;
    list_absent(file, field, &absent);
    bool doubtful = absent.length || is_models_axis(file, field, axes->y.coordinate);
    ltve_status status = doubtful ? may_be_nominal(file, &axes->y, &nominal, error) : LTVE_OK;
    if (nominal && !absent.length)
        status = FAIL(error, LTVE_BAD_INPUT,
                      "%s lies along %s, which in this model may be only nominal; " NOMINAL_ADVICE,
                      field->name.text, axes->y.coordinate->name.text);
    else if (nominal)
        status = FAIL(error, LTVE_BAD_INPUT,
                      "%s names the coordinates %s, which the file lacks, so its axes may be only "
                      "nominal; " NOMINAL_ADVICE,
                      field->name.text, text_of(&absent));
    else if (absent.length)
        judgement_add(made, "axes",
                      "the coordinates %s are named but absent; the axes are taken as true, as a "
                      "tripolar grid's are south of %g N",
                      text_of(&absent), TRIPOLAR_CAP);
    text_release(&absent);
    return status;
}
