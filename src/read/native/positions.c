/* Reading positions: matrices of them, or axes and perhaps a map projection. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cf/grid_mapping.h"
#include "cf/units.h"
#include "grid/projection.h"
#include "netcdf/attributes.h"
#include "read/native/parts.h"

#define USABLE_SHARE 0.25 /* of positions; with fewer, a matrix is as good as absent */

static bool is_length(const variable *entry, double *metres)
{
    return unit_factor(entry->units.text, MEASURE_LENGTH, metres);
}

/* A variable that a field names as its coordinate needs less evidence. */
static bool is_in_degrees(const variable *entry, int axis, bool listed)
{
    if (variable_evidence(entry, ROLE_ROTATED))
        return false;
    return is_geographic(words_of(entry), axis) ||
           (listed && strcasestr(entry->name.text, axis ? "lat" : "lon") &&
            (!entry->units.text[0] || is_among(entry->units.text, "degree degrees")));
}

static bool lies_under(const variable *map, const sheet *field)
{
    for (int d = 0; d < map->rank; d++)
        if (dimension_position(field->entry, map->dimensions[d]) < 0)
            return false;
    return dimension_position(map, field->entry->dimensions[field->position[0]]) >= 0 &&
           dimension_position(map, field->entry->dimensions[field->position[1]]) >= 0;
}

bool find_position_maps(const catalog *file, const sheet *field, const variable *maps[2])
{
    for (int axis = 0; axis < 2; axis++) {
        int best = 0;
        maps[axis] = NULL;
        for (size_t i = 0; i < file->count; i++) {
            const variable *map = &file->variables[i];
            if (!lies_under(map, field))
                continue;
            bool listed = lists_coordinate(file, field->entry, map);
            double metres = 0;
            int score = is_in_degrees(map, axis, listed)
                            ? 2 + listed
                            : listed && map->name.text[0] == "xy"[axis] && is_length(map, &metres);
            if (score && score >= best)
                maps[axis] = score > best ? map : NULL; /* a tie settles nothing */
            best = score > best ? score : best;
        }
    }
    return maps[0] && maps[1];
}

static bool is_axis(const variable *entry, int axis)
{
    double metres = 0;
    return entry && (is_length(entry, &metres) || is_geographic(words_of(entry), axis) ||
                     variable_evidence(entry, ROLE_ROTATED));
}

const variable *find_axis_along(const catalog *file, const sheet *field, int axis)
{
    int dimension = field->entry->dimensions[field->position[axis]];
    const variable *best = NULL;
    int best_score = 0;
    for (size_t i = 0; i < file->count; i++) {
        const variable *entry = &file->variables[i];
        if (entry->rank != 1 || entry->dimensions[0] != dimension)
            continue;
        int score = entry == dimension_coordinate(file, dimension);
        if (is_axis(entry, axis) && (score || is_geographic(words_of(entry), axis) ||
                                     variable_evidence(entry, ROLE_X + axis)))
            score += 2 + 2 * lists_coordinate(file, field->entry, entry);
        best = score > best_score ? entry : best;
        best_score = score > best_score ? score : best_score;
    }
    return best;
}

/* The mapping that u names, or else any that an input defines. */
static grid_mapping mapping_of(native_grid *grid, grid_source **holder)
{
    const sheet *field = &grid->components[EASTWARD].field;
    *holder = field->source;
    grid_mapping named = grid_mapping_of(header_of(grid, field->source), field->entry);
    for (size_t i = 0; !named.defined && i < grid->source_count; i++) {
        grid_mapping other = grid_mapping_in(header_of(grid, &grid->sources[i]));
        if (other.defined) {
            *holder = &grid->sources[i];
            return other;
        }
    }
    return named;
}

/* `metres` is in a unit of the stored coordinates. */
static ltve_status project(native_grid *grid, double metres, positions *found, ltve_error *error)
{
    grid_source *holder = NULL;
    grid_mapping mapping = mapping_of(grid, &holder);
    if (!mapping.defined)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s: %s are on a rotated or projected grid, but no input defines its "
                    "grid_mapping; give a file with that, or with its longitudes and latitudes",
                    native_path(grid, holder), found->origin);
    text_buffer definition = {0};
    const char *basis = "";
    ltve_status status =
        grid_mapping_define(header_of(grid, holder), &mapping, metres, &definition, &basis, error);
    if (status == LTVE_OK)
        status = projection_invert(text_of(&definition), &found->points, error);
    text_release(&definition);
    found->projected = true;
    size_t used = strlen(found->origin);
    (void)snprintf(found->origin + used, sizeof found->origin - used, " (%s, by %s)",
                   mapping.name.text, basis);
    return status == LTVE_OK ? status : error_prefix(error, "%s", native_path(grid, holder));
}

/* Gives newly read values their meaning. Lengths are on a map if there is one, else on a plane. */
static ltve_status interpret(native_grid *grid, const variable *x, const variable *y,
                             positions *found, ltve_error *error)
{
    lattice *points = &found->points;
    grid_source *holder = NULL;
    grid_mapping mapping = mapping_of(grid, &holder);
    double metres[2] = {1, 1};
    (void)snprintf(found->origin, sizeof found->origin, "%s and %s", x->name.text, y->name.text);
    if (!is_length(x, &metres[0]) || !is_length(y, &metres[1])) {
        bool rotated = variable_evidence(x, ROLE_ROTATED) ||
                       (x->rank == 1 && grid_mapping_is_rotated(&mapping));
        return rotated ? project(grid, 1, found, error) : LTVE_OK;
    }
    bool mapped = mapping.name.text[0];
    points->space = metres[0] == 1000 && !mapped ? SPACE_KILOMETRES : SPACE_METRES;
    for (size_t i = 0; i < points->columns * points->rows; i++) {
        points->x[i] *= metres[0] / metres_per_unit(points->space);
        points->y[i] *= metres[1] / metres_per_unit(points->space);
    }
    return mapped ? project(grid, metres[0], found, error) : LTVE_OK;
}

/* Leaves `found` absent if there are none, or most are damaged. `unknown` counts the damaged. */
static ltve_status read_maps(native_grid *grid, grid_source *source, const variable *const maps[2],
                             positions *found, size_t *unknown, ltve_error *error)
{
    sheet x = sheet_in(grid, source, maps[0]), y = sheet_in(grid, source, maps[1]);
    if (!x.entry || !y.entry || x.columns != y.columns || x.rows != y.rows || x.columns < 3 ||
        x.rows < 3)
        return LTVE_OK;
    *found = (positions){.points = {.space = SPACE_SPHERE, .columns = x.columns, .rows = x.rows},
                         .x = x};
    TRY(sheet_read(grid, &x, 0, &found->points.x, error));
    TRY(sheet_read(grid, &y, 0, &found->points.y, error));
    TRY(interpret(grid, x.entry, y.entry, found, error));
    *unknown = lattice_forget_damage(&found->points);
    if ((double)*unknown > (1 - USABLE_SHARE) * (double)(x.columns * x.rows)) {
        judgement_add(grid->made, "damaged",
                      "positions such as %s are zero or missing, and are not used", found->origin);
        lattice_release(&found->points);
        grid->has_lost_positions = true;
    }
    return LTVE_OK;
}

/* Coordinates that a field names, in another file. */
static bool find_listed_maps(native_grid *grid, const sheet *field, grid_source *source,
                             const variable *maps[2])
{
    char *names =
        attribute_text(header_of(grid, field->source)->ncid, field->entry->id, "coordinates");
    int count[2] = {0, 0};
    for (size_t i = 0; names && i < source->header.count; i++) {
        const variable *map = &source->header.variables[i];
        for (int axis = 0; axis < 2; axis++)
            if (map->rank >= 2 && is_among(map->name.text, names) &&
                is_in_degrees(map, axis, true)) {
                maps[axis] = map;
                count[axis]++;
            }
    }
    free(names);
    return count[0] == 1 && count[1] == 1;
}

ltve_status positions_of_component(native_grid *grid, int direction, positions *found,
                                   ltve_error *error)
{
    const sheet *field = &grid->components[direction].field;
    const catalog *file = header_of(grid, field->source);
    const variable *maps[2];
    size_t unknown = 0;
    if (find_position_maps(file, field, maps)) {
        /* A model's centres may share the dimensions of its other points. */
        if (grid->model.name && is_among(maps[0]->name.text, grid->model.centres[0].text) &&
            !lists_coordinate(file, field->entry, maps[0]))
            return LTVE_OK;
        return read_maps(grid, field->source, maps, found, &unknown, error);
    }
    /* In NEMO's files, nav_lon is of each file's own points. */
    for (size_t i = 0; i < grid->source_count && !found->points.x; i++) {
        grid_source *source = &grid->sources[i];
        if (source != grid->components[0].field.source &&
            source != grid->components[1].field.source &&
            find_listed_maps(grid, field, source, maps) && !is_among(maps[0]->name.text, "nav_lon"))
            TRY(read_maps(grid, source, maps, found, &unknown, error));
    }
    return LTVE_OK;
}

ltve_status positions_by_name(native_grid *grid, const label names[2], const positions own[2],
                              positions *found, ltve_error *error)
{
    size_t least_unknown = SIZE_MAX;
    for (size_t k = 0; list_item(names[0].text, k).text[0] && !found->points.x; k++)
        for (size_t i = 0; i < grid->source_count && least_unknown; i++) {
            grid_source *source = &grid->sources[i];
            const variable *maps[2] = {
                catalog_find(&source->header, list_item(names[0].text, k).text),
                catalog_find(&source->header, list_item(names[1].text, k).text)};
            if (!maps[0] || maps[0] == own[0].x.entry || maps[0] == own[1].x.entry)
                continue;
            positions other = {0};
            size_t unknown = 0;
            ltve_status status = read_maps(grid, source, maps, &other, &unknown, error);
            if (status == LTVE_OK && other.points.x && unknown < least_unknown &&
                (!own[0].points.x || own[0].points.space == other.points.space)) {
                lattice_release(&found->points);
                *found = other;
                least_unknown = unknown;
            } else {
                lattice_release(&other.points);
            }
            TRY(status);
        }
    return LTVE_OK;
}

ltve_status positions_from_axes(native_grid *grid, int direction, positions *found,
                                ltve_error *error)
{
    const sheet *field = &grid->components[direction].field;
    const catalog *file = header_of(grid, field->source);
    const variable *x = find_axis_along(file, field, 0), *y = find_axis_along(file, field, 1);
    double *values[2] = {NULL, NULL}, metres = 0;
    if (!is_axis(x, 0) || !is_axis(y, 1) || is_length(x, &metres) != is_length(y, &metres))
        return LTVE_OK;
    size_t columns = 0, rows = 0;
    lattice_release(&found->points);
    *found = (positions){.x = {.source = field->source, .entry = x}};
    ltve_status status = coordinate_values(file, x, &values[0], &columns, error);
    if (status == LTVE_OK)
        status = coordinate_values(file, y, &values[1], &rows, error);
    if (status != LTVE_OK)
        error_prefix(error, "%s", native_path(grid, field->source));
    else
        status = lattice_create(SPACE_SPHERE, columns, rows, &found->points, error);
    for (size_t i = 0; status == LTVE_OK && i < columns * rows; i++) {
        found->points.x[i] = values[0][i % columns];
        found->points.y[i] = values[1][i / columns];
    }
    free(values[0]);
    free(values[1]);
    TRY(status);
    TRY(interpret(grid, x, y, found, error));
    lattice_forget_damage(&found->points);
    return LTVE_OK;
}
