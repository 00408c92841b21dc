/* Whether u and v follow the grid's lines, or point east and north. */
#include <string.h>

#include "netcdf/attributes.h"
#include "read/native/parts.h"

#define ALIGNED_DEGREES 0.2 /* within this of east and north, the answer does not matter */

typedef enum { UNSETTLED, ALONG_GRID, BY_COMPASS } heading;

static heading heading_in(const char *words)
{
    static const char *const along[] = {"x_velocity",  "y_velocity",  "x velocity", "y velocity",
                                        "x_sea_water", "y_sea_water", "x_wind",     "y_wind",
                                        "i-axis",      "j-axis",      "grid-x",     "grid-y"};
    if (strcasestr(words, "eastward") || strcasestr(words, "northward"))
        return BY_COMPASS;
    for (size_t i = 0; i < COUNT_OF(along); i++)
        if (strcasestr(words, along[i]))
            return ALONG_GRID;
    return UNSETTLED;
}

/* "Zonal" is no evidence: several models say it of components that follow the grid. */
static heading heading_of(native_grid *grid, int direction, const char **basis)
{
    const sheet *field = &grid->components[direction].field;
    const variable *entry = field->entry;
    heading said = heading_in(entry->standard_name.text);
    *basis = "their standard names say";
    if (!said) {
        said = heading_in(entry->name.text);
        *basis = "their names say";
    }
    bool as_written = is_staggered(&grid->normal) || grid->model.staggering == ARAKAWA_B;
    if (!said && as_written && is_among(entry->name.text, grid->model.components.text)) {
        said = ALONG_GRID;
        *basis = "the model writes them";
    }
    if (!said) {
        said = heading_in(
            attribute_label(header_of(grid, field->source)->ncid, entry->id, "long_name").text);
        *basis = "their long names say";
    }
    if (!is_staggered(&grid->normal) || said == ALONG_GRID)
        return said;
    /* Turning needs both components at one point, so such labels are usually wrong. */
    *basis = "their staggering shows";
    return said ? UNSETTLED : ALONG_GRID;
}

static ltve_status ask(const native_grid *grid, const char *doubt, const char *answers,
                       ltve_error *error)
{
    const sheet *u = &grid->components[EASTWARD].field, *v = &grid->components[NORTHWARD].field;
    return FAIL(error, LTVE_BAD_INPUT, "%s: %s and %s %s; say %s", native_path(grid, u->source),
                u->entry->name.text, v->entry->name.text, doubt, answers);
}

static ltve_status choose(native_grid *grid, heading *chosen, const char **basis, ltve_error *error)
{
    const char *typed = grid->options->components;
    if (typed) {
        *chosen = is_among(typed, "east-north") ? BY_COMPASS : ALONG_GRID;
        *basis = "--components says";
        return LTVE_OK;
    }
    lattice_bearing bearing = lattice_bearing_of(&grid->nodes);
    *chosen = heading_of(grid, EASTWARD, basis);
    if (*chosen != heading_of(grid, NORTHWARD, basis))
        *chosen = UNSETTLED;
    if (grid->on_compass_axes || (!*chosen && bearing.greatest_angle < ALIGNED_DEGREES)) {
        *chosen = BY_COMPASS;
        *basis = "the grid's lines do";
    }
    if (!*chosen)
        return ask(grid, "may follow the grid's lines, or point east and north",
                   "--components grid or --components east-north", error);
    /* Models' grids are right-handed, so this one has been mirrored, with or without its signs. */
    bool mirrored = bearing.left_handed != (grid->reversed[0] != grid->reversed[1]);
    if (*chosen == ALONG_GRID && mirrored &&
        (grid->model.components.text[0] || !grid->components[EASTWARD].field.named))
        return ask(grid, "follow a grid that is stored mirrored",
                   "--components grid if they point to later columns and rows, or --components "
                   "grid-reversed if v points to earlier rows",
                   error);
    return LTVE_OK;
}

ltve_status native_orient(native_grid *grid, ltve_error *error)
{
    heading chosen = UNSETTLED;
    const char *basis = "ltve wrote them";
    const sheet *u = &grid->components[EASTWARD].field;
    label own = attribute_label(header_of(grid, u->source)->ncid, u->entry->id, "ltve_components");
    if (is_among(own.text, "east_north") && !grid->options->components)
        chosen = BY_COMPASS;
    else
        TRY(choose(grid, &chosen, &basis, error));
    bool across = is_among(own.text, "across_faces") ||
                  (grid->model.across_faces && is_staggered(&grid->normal));
    grid->normal.axes = chosen == BY_COMPASS ? COMPONENTS_EAST_NORTH
                        : across             ? COMPONENTS_ACROSS_FACES
                                             : COMPONENTS_TURNED;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        grid->components[direction].sign =
            chosen == ALONG_GRID && grid->reversed[direction] ? -1 : 1;
    judgement_add(grid->made, "components", "u and v %s, as %s",
                  chosen == ALONG_GRID                ? "follow the grid's lines"
                  : grid->nodes.space == SPACE_SPHERE ? "point east and north"
                                                      : "point along x and y",
                  basis);
    return LTVE_OK;
}
