#include "cf/levels.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cf/units.h"
#include "netcdf/attributes.h"

/* Models have levels such as 0.494 m and 15.81 m, which users call 0 and 15. */
#define NEAR_METRES 1.0
#define NEAR_SHARE 0.1
#define MOST_LISTED 60

static bool counts_layers(const catalog *file, const variable *coordinate)
{
    static const char *const signs[] = {"sigma",     "s_coordinate", "s-coordinate",
                                        "number",    "index",        "hybrid",
                                        "sea_floor", "sea floor",    "bottom up"};
    label long_name = attribute_label(file->ncid, coordinate->id, "long_name");
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcasestr(coordinate->standard_name.text, signs[i]) ||
            strcasestr(long_name.text, signs[i]))
            return true;
    return attribute_type(file->ncid, coordinate->id, "formula_terms") != NC_NAT;
}

/* Without units only a depth may be in metres: a `level` may count from the bottom. */
static bool metres_in_unit(const variable *coordinate, double *metres)
{
    *metres = 1;
    if (coordinate->units.text[0])
        return unit_factor(coordinate->units.text, MEASURE_LENGTH, metres);
    return is_among(coordinate->name.text, "depth") ||
           is_among(coordinate->standard_name.text, "depth");
}

/* A dimension of the field comes before the scalar that is left when one level is cut out. */
static const variable *find_vertical(const catalog *file, const variable *field)
{
    double metres = 1;
    for (int rank = 1; rank >= 0; rank--)
        for (size_t i = 0; i < file->count; i++) {
            const variable *candidate = &file->variables[i];
            if (candidate->rank != rank || !variable_evidence(candidate, ROLE_VERTICAL))
                continue;
            bool belongs = rank ? dimension_position(field, candidate->dimensions[0]) >= 0
                                : lists_coordinate(file, field, candidate);
            if (belongs && metres_in_unit(candidate, &metres))
                return candidate;
        }
    return NULL;
}

static bool points_up(const variable *coordinate, const double *values, size_t count)
{
    if (values[0] <= 0 && values[count - 1] <= 0)
        return true; /* whatever it says, for no ocean lies wholly above its surface */
    if (coordinate->positive.text[0])
        return is_among(coordinate->positive.text, "up");
    return is_among(coordinate->standard_name.text, "height altitude");
}

/* Whether the values of several levels bear out that they are measured from the surface. */
static bool are_depths(const variable *field, const variable *coordinate, const double *values,
                       size_t count)
{
    bool numbered = fmin(fabs(values[0]), fabs(values[count - 1])) <= 1, fractions = true;
    for (size_t i = 0; i < count; i++) {
        numbered &=
            values[i] == round(values[i]) && (i == 0 || fabs(values[i] - values[i - 1]) == 1);
        fractions &= fabs(values[i]) <= 1;
    }
    if (!coordinate->units.text[0] && (numbered || fractions))
        return false;
    /* A current's levels that all lie above their zero are measured from the bed. */
    bool in_air = is_among(coordinate->name.text, "height altitude") ||
                  is_among(coordinate->standard_name.text, "height altitude") ||
                  strcasestr(field->standard_name.text, "wind");
    return in_air || !is_among(coordinate->positive.text, "up") || values[0] < 0 ||
           values[count - 1] < 0;
}

static ltve_status fail_no_level(const variable *field, double wanted, const double *depths,
                                 size_t count, ltve_error *error)
{
    text_buffer list = {0};
    for (size_t i = 0; i < count && i < MOST_LISTED; i++)
        text_append(&list, "%s%.5g", i ? ", " : "", depths[i]);
    error_set(error, LTVE_BAD_INPUT, "%s has no level near --depth %g; its depths in m are %s%s",
              field->name.text, wanted, text_of(&list), count > MOST_LISTED ? ", ..." : "");
    text_release(&list);
    return LTVE_BAD_INPUT;
}

ltve_status level_among(const catalog *file, const variable *field, const variable *coordinate,
                        double *depths, size_t count, optional_number wanted, level *chosen,
                        ltve_error *error)
{
    *chosen = (level){.position = -1};
    double metres = 1;
    if (!variable_evidence(coordinate, ROLE_VERTICAL) || !metres_in_unit(coordinate, &metres) ||
        (count > 1 &&
         (counts_layers(file, coordinate) || !are_depths(field, coordinate, depths, count))))
        return LTVE_OK;
    chosen->count = count;
    chosen->unit_assumed = !coordinate->units.text[0];
    metres *= points_up(coordinate, depths, chosen->count) ? -1 : 1;
    double target = wanted.given ? wanted.value : 0;
    for (size_t i = 0; i < chosen->count; i++) {
        depths[i] = depths[i] == 0 ? 0 : depths[i] * metres; /* never -0 */
        if (fabs(depths[i] - target) < fabs(depths[chosen->index] - target))
            chosen->index = i;
    }
    chosen->depth = (optional_number){true, depths[chosen->index]};
    if (coordinate->rank)
        chosen->position = dimension_position(field, coordinate->dimensions[0]);
    if (wanted.given &&
        fabs(chosen->depth.value - target) > fmax(NEAR_METRES, NEAR_SHARE * fabs(target)))
        return fail_no_level(field, target, depths, count, error);
    return LTVE_OK;
}

ltve_status level_choose(const catalog *file, const variable *field, optional_number wanted,
                         level *chosen, ltve_error *error)
{
    *chosen = (level){.position = -1};
    if (wanted.given && !isfinite(wanted.value))
        return FAIL(error, LTVE_USAGE, "the depth to read is NaN or infinite");
    const variable *coordinate = find_vertical(file, field);
    if (!coordinate)
        return LTVE_OK;
    double *values = NULL;
    size_t count = 0;
    TRY(coordinate_values(file, coordinate, &values, &count, error));
    ltve_status status = level_among(file, field, coordinate, values, count, wanted, chosen, error);
    free(values);
    return status;
}

bool depths_agree(optional_number a, optional_number b)
{
    return a.given == b.given && fabs(a.value - b.value) <= 1e-3 * fmax(1, fabs(a.value));
}

label label_depth(optional_number depth)
{
    label result = {""};
    if (depth.given)
        (void)snprintf(result.text, sizeof result.text, "%.5g m%s", fabs(depth.value),
                       depth.value < 0 ? " above the surface" : "");
    return result;
}
