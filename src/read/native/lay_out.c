/* What a velocity's dimensions stand for on a model's grid, and which of its levels is read. */
#include <stdlib.h>

#include "read/native/parts.h"

static void choose_terrain_level(native_grid *grid, const catalog *file, const variable *field,
                                 const variable *coordinate, level *chosen)
{
    double *s = NULL;
    ltve_error ignored; /* the dimension is then refused as having no meaning */
    if (coordinate_values(file, coordinate, &s, &chosen->count, &ignored) != LTVE_OK)
        return;
    chosen->position = dimension_position(field, coordinate->dimensions[0]);
    chosen->depth = grid->options->depth;
    for (size_t k = 0; k < chosen->count; k++)
        if (fabs(s[k]) < fabs(s[chosen->index]))
            chosen->index = k;
    if (!chosen->depth.given)
        judgement_add(grid->made, "levels", "the highest terrain-following level, %s %zu at %.3g%s",
                      coordinate->name.text, chosen->index, s[chosen->index],
                      fabs(s[chosen->index]) > 0.2 ? ", which is far below the surface" : "");
    free(s);
}

/* For levels that are not depths: the surface, or with --depth the whole column. */
static void choose_level(native_grid *grid, const catalog *file, const variable *field,
                         layout *used)
{
    level *chosen = &used->depth;
    if (chosen->count || settings_given(grid->options, &setting_table[SETTING_level]))
        return;
    const variable *coordinate = terrain_coordinate(file, field);
    if (coordinate) {
        choose_terrain_level(grid, file, field, coordinate, chosen);
        return;
    }
    conventions model = conventions_of(file, field);
    for (int d = 0; d < field->rank; d++) {
        netcdf_name name = dimension_name(file, field->dimensions[d]);
        size_t count = dimension_length(file, field->dimensions[d]);
        if (count < 2 || !is_among(name.text, model.levels.text))
            continue;
        *chosen = (level){.position = d, .index = model.bed_first ? count - 1 : 0, .count = count};
        judgement_add(grid->made, "levels", "%s %zu, which is the top in %s", name.text,
                      chosen->index, model.name);
    }
}

ltve_status native_lay_out(native_grid *grid, const catalog *file, const variable *field,
                           layout *used, ltve_error *error)
{
    TRY(require_whole_grid(file, field, error));
    sheet found = sheet_of(file, field);
    if (found.columns < 3 || found.rows < 3) {
        grid->unexplained = !tells_of_grid(file);
        return FAIL(error, LTVE_BAD_INPUT, "%s is not on a grid of at least 3 x 3 points",
                    field->name.text);
    }
    horizontal_axes axes = {.x.position = found.position[0], .y.position = found.position[1]};
    TRY(layout_begin(file, field, axes, grid->options, used, error));
    choose_level(grid, file, field, used);
    ltve_status status = layout_finish(file, field, grid->options, used, error);
    grid->unexplained = status != LTVE_OK && !tells_of_grid(file);
    return status;
}
