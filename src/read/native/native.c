#include "read/native/native.h"

#include <stdlib.h>
#include <string.h>

#include "base/sizes.h"
#include "cf/flags.h"
#include "cf/grid_mapping.h"
#include "cf/units.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "read/native/parts.h"

/* Relative, or absolute below 100: a float's or a packing's rounding. */
#define SAME_LANDMARK 1e-5

bool tells_of_grid(const catalog *file)
{
    for (size_t i = 0; i < file->count; i++)
        if (file->variables[i].rank >= 2 && is_geographic(words_of(&file->variables[i]), NORTHWARD))
            return true;
    return conventions_of(file, NULL).name || grid_mapping_in(file).defined;
}

bool native_may_explain(const catalog *file)
{
    for (size_t i = 0; i < file->count; i++)
        if (terrain_coordinate(file, &file->variables[i]))
            return true;
    ltve_error ignored;
    return tells_of_grid(file) || require_whole_grid(file, NULL, &ignored) != LTVE_OK;
}

native_grid *native_create(const settings *options, input_files *files, judgements *made)
{
    native_grid *grid = calloc(1, sizeof *grid);
    if (grid) {
        grid->options = options;
        grid->files = files;
        grid->made = made;
    }
    return grid;
}

void native_free(native_grid *grid)
{
    if (!grid)
        return;
    for (size_t i = 0; i < grid->source_count; i++)
        free(grid->sources[i].header.variables);
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        free(grid->components[direction].indices);
    lattice_release(&grid->nodes);
    terrain_release(grid->terrain);
    free(grid->land);
    free(grid);
}

static ltve_status add_source(native_grid *grid, const catalog *file, size_t index,
                              grid_source **added, ltve_error *error)
{
    if (grid->source_count && (*added = &grid->sources[grid->source_count - 1])->file == index)
        return LTVE_OK;
    if (grid->source_count == MOST_SOURCES)
        return FAIL(error, LTVE_BAD_INPUT,
                    "too many kinds of file are among the inputs; name only those of the velocity "
                    "and its grid");
    *added = &grid->sources[grid->source_count++];
    (*added)->file = index;
    return catalog_read(file->ncid, &(*added)->header, error);
}

/* The position of one of a file's points, which is cheap to read, and tells one cut of a grid from
 * another of the same size. NaN if it has none. */
static void read_landmark(native_grid *grid, const catalog *file, const sheet *field,
                          const layer *source, double landmark[2])
{
    const variable *maps[2];
    bool mapped = find_position_maps(file, field, maps);
    for (int axis = 0; axis < 2; axis++) {
        ltve_error ignored; /* damage is judged later, on the positions that are used */
        sheet map = {.entry = mapped ? maps[axis] : find_axis_along(file, field, axis),
                     .columns = field->columns};
        for (int d = 0; d < 2 && map.entry; d++)
            map.position[d] =
                dimension_position(map.entry, field->entry->dimensions[field->position[d]]);
        layer values;
        node_range middle = {field->columns / 2, 1, field->rows / 2, 1};
        if (!mapped) /* a layer with no x is read at its start */
            map.position[0] = -1;
        if (!map.entry ||
            sheet_layer(file, source->file, &map, source->stored_columns, &values, &ignored) ||
            layer_read(grid->files, &values, 0, middle, &landmark[axis], &ignored))
            landmark[axis] = NAN;
    }
    if (mapped && landmark[0] == landmark[1]) /* a hole, which may move when a run restarts */
        landmark[0] = landmark[1] = NAN;
}

static bool landmarks_differ(const double a[2], const double b[2])
{
    double across = fmin(fabs(a[0] - b[0]), fabs(fabs(a[0] - b[0]) - 360));
    return across > SAME_LANDMARK * fmax(100, fabs(a[0]) / 100) ||
           fabs(a[1] - b[1]) > SAME_LANDMARK * fmax(100, fabs(a[1]) / 100);
}

static ltve_status link_surface(const native_grid *grid, const catalog *file, const variable *field,
                                layer *source, ltve_error *error)
{
    sheet surface = sheet_of(file, terrain_surface(file, field));
    if (!surface.entry || !grid->options->depth.given)
        return LTVE_OK;
    source->surface = calloc(1, sizeof *source->surface);
    if (!source->surface)
        return FAIL_MEMORY(error);
    TRY(sheet_layer(file, source->file, &surface, source->stored_columns, source->surface, error));
    if (source->time_position >= 0)
        source->surface->time_position =
            dimension_position(surface.entry, field->dimensions[source->time_position]);
    return LTVE_OK;
}

ltve_status native_join(native_grid *grid, const catalog *file, const variable *field,
                        int direction, const layout *used, layer *source, digest *form,
                        ltve_error *error)
{
    native_component *first = &grid->components[direction];
    sheet here = sheet_of(file, field);
    if (!first->indices) {
        first->field = here;
        first->level = used->depth;
        TRY(add_source(grid, file, source->file, &first->field.source, error));
        first->field.entry = catalog_find(&first->field.source->header, field->name.text);
        /* The surface has up to one more. */
        first->indices = rising_indices(larger_size(here.columns, here.rows) + 1);
        if (!first->indices)
            return FAIL_MEMORY(error);
    }
    source->stored_columns = source->stored_rows = first->indices;
    source->column_count = here.columns;
    bool same = here.columns == first->field.columns && here.rows == first->field.rows;
    double landmark[2] = {NAN, NAN};
    if (same)
        read_landmark(grid, file, &here, source, landmark);
    *form = digest_number(digest_number(*form, landmark[0]), landmark[1]);
    if (first->field.source->file == source->file)
        memcpy(first->landmark, landmark, sizeof landmark);
    if (!same || landmarks_differ(landmark, first->landmark))
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s is not on the grid that it has in %s (%s); all inputs must share one grid",
                    field->name.text, native_path(grid, first->field.source),
                    same ? "its positions differ" : "its size differs");
    if (grid->options->depth.given && terrain_coordinate(file, field) &&
        used->depth.count != first->level.count)
        return FAIL(error, LTVE_BAD_INPUT, "%s has other levels than in %s", field->name.text,
                    native_path(grid, first->field.source));
    return link_surface(grid, file, field, source, error);
}

static bool is_vertical_or_wind(const variable *entry)
{
    const char *name = entry->name.text;
    return (strchr("wW", name[0]) && !strcasestr(name, "water")) || strcasestr(name, "wind") ||
           strstr(entry->standard_name.text, "upward") || is_among(name, "vovecrtz omega");
}

/* A velocity under another name, whose frames would be missed. */
static bool has_horizontal_speed(const catalog *file)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *entry = &file->variables[i];
        double factor = 0;
        if (entry->rank > 2 && unit_factor(entry->units.text, MEASURE_SPEED, &factor) &&
            !is_vertical_or_wind(entry))
            return true;
    }
    return false;
}

static bool have_same_names(const catalog *a, const catalog *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = strcmp(a->variables[i].name.text, b->variables[i].name.text) == 0;
    return same;
}

ltve_status native_offer(native_grid *grid, const catalog *file, size_t index, bool *taken,
                         ltve_error *error)
{
    TRY(require_whole_grid(file, NULL, error));
    *taken = tells_of_grid(file) || native_has_mask(grid, file);
    *taken = *taken && !has_horizontal_speed(file);
    /* A run's folder may hold thousands of files of temperature, and one is enough. */
    for (size_t i = 0; i < grid->source_count; i++)
        if (have_same_names(file, &grid->sources[i].header))
            return LTVE_OK;
    grid_source *added = NULL;
    return *taken ? add_source(grid, file, index, &added, error) : LTVE_OK;
}

/* A falling axis shows that the model's x or y runs against the file's index. */
static void find_reversals(native_grid *grid)
{
    const sheet *field = &grid->components[EASTWARD].field;
    const catalog *file = header_of(grid, field->source);
    for (int axis = 0; axis < 2; axis++) {
        const variable *coordinate = find_axis_along(file, field, axis);
        double *values = NULL;
        size_t count = 0;
        ltve_error ignored;
        if (coordinate && coordinate_values(file, coordinate, &values, &count, &ignored) == LTVE_OK)
            grid->reversed[axis] = values[1] < values[0] && values[count - 1] < values[count - 2];
        free(values);
    }
    if (grid->options->components && is_among(grid->options->components, "grid-reversed"))
        grid->reversed[1] = true;
}

static ltve_status settle(native_grid *grid, const frame_list *const frames[2], ltve_error *error)
{
    const sheet *u = &grid->components[EASTWARD].field;
    grid->model = conventions_of(header_of(grid, u->source), u->entry);
    for (size_t i = 0; i < grid->source_count && !grid->model.name; i++)
        grid->model = conventions_of(header_of(grid, &grid->sources[i]), NULL);
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const sheet *field = &grid->components[direction].field;
        grid->normal.points[direction] = (component_points){0, 0, field->columns, field->rows};
    }
    find_reversals(grid);
    TRY(native_place(grid, error));
    TRY(native_orient(grid, error));
    TRY(terrain_open(grid, error));
    return native_find_land(grid, frames, error);
}

ltve_status native_settle(native_grid *grid, const frame_list *u, const frame_list *v,
                          ltve_error *error)
{
    netcdf_lock();
    ltve_status status = settle(grid, (const frame_list *[]){u, v}, error);
    netcdf_unlock();
    return status;
}

bool native_is_unexplained(const native_grid *grid)
{
    return grid->unexplained;
}

node_range native_shared_points(const native_grid *grid)
{
    const sheet *u = &grid->components[EASTWARD].field, *v = &grid->components[NORTHWARD].field;
    return (node_range){.columns = smaller_size(u->columns, v->columns),
                        .rows = smaller_size(u->rows, v->rows)};
}

model_grid *native_normal_form(native_grid *grid, space_kind *space)
{
    *space = grid->nodes.space;
    grid->normal.columns = grid->nodes.columns;
    grid->normal.rows = grid->nodes.rows;
    grid->normal.x = grid->nodes.x;
    grid->normal.y = grid->nodes.y;
    return &grid->normal;
}
