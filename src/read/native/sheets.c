/* Finding and reading the variables that lie over a grid, in whichever input has them. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "read/native/parts.h"

#define BYTES_FOR_A_NODE 100 /* while a grid is being settled */

const catalog *header_of(const native_grid *grid, grid_source *source)
{
    ltve_error ignored;
    if (input_files_open(grid->files, source->file, &source->header.ncid, &ignored) != LTVE_OK)
        source->header.ncid = -1;
    return &source->header;
}

static bool runs_along(const catalog *file, int dimension, int axis)
{
    static const char *const names[] = {"i i_g ni nx nlon lon lonh lonq longitude rlon",
                                        "j j_g nj ny nlat lat lath latq latitude rlat"};
    netcdf_name name = dimension_name(file, dimension);
    const variable *coordinate = dimension_coordinate(file, dimension);
    if (coordinate && is_among(coordinate->axis.text, "x y"))
        return is_among(coordinate->axis.text, axis ? "y" : "x");
    if (coordinate && (variable_evidence(coordinate, ROLE_X + axis) ||
                       variable_evidence(coordinate, ROLE_LONGITUDE + axis)))
        return true;
    return tolower((unsigned char)name.text[0]) == "xy"[axis] || is_among(name.text, names[axis]) ||
           (axis == 1 && strncasecmp(name.text, "eta", 3) == 0);
}

/* The dimensions of a matrix of latitudes, if the variable has both. */
static bool take_from_latitudes(const catalog *file, sheet *found)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *map = &file->variables[i];
        if (map->rank != 2 || !is_geographic(words_of(map), NORTHWARD))
            continue;
        int first = dimension_position(found->entry, map->dimensions[0]);
        int second = dimension_position(found->entry, map->dimensions[1]);
        if (first >= 0 && second >= 0 && first != second) {
            found->position[0] = second;
            found->position[1] = first;
            return true;
        }
    }
    return false;
}

static sheet measured(const catalog *file, sheet found)
{
    found.columns = dimension_length(file, found.entry->dimensions[found.position[0]]);
    found.rows = dimension_length(file, found.entry->dimensions[found.position[1]]);
    return found;
}

sheet sheet_of(const catalog *file, const variable *entry)
{
    if (!entry || entry->rank < 2)
        return (sheet){0};
    sheet found = {.entry = entry, .position = {-1, -1}};
    for (int d = 0; d < entry->rank; d++)
        for (int axis = 0; axis < 2; axis++)
            if (runs_along(file, entry->dimensions[d], axis))
                found.position[axis] = d;
    found.named =
        found.position[0] >= 0 && found.position[1] >= 0 && found.position[0] != found.position[1];
    if (!found.named && !take_from_latitudes(file, &found)) {
        found.position[0] = entry->rank - 1;
        found.position[1] = entry->rank - 2;
    }
    return measured(file, found);
}

sheet sheet_in(native_grid *grid, grid_source *source, const variable *entry)
{
    const sheet *field = &grid->components[EASTWARD].field;
    netcdf_name x = dimension_name(header_of(grid, field->source),
                                   field->entry->dimensions[field->position[0]]);
    const catalog *file = header_of(grid, source);
    sheet found = sheet_of(file, entry);
    found.source = source;
    if (!found.entry || found.named ||
        strcmp(dimension_name(file, entry->dimensions[found.position[1]]).text, x.text) != 0)
        return found;
    int across = found.position[0];
    found.position[0] = found.position[1];
    found.position[1] = across;
    return measured(file, found);
}

sheet sheet_find(native_grid *grid, const char *names)
{
    label name;
    for (size_t k = 0; (name = list_item(names, k)).text[0]; k++)
        for (size_t i = 0; i < grid->source_count; i++) {
            grid_source *source = &grid->sources[i];
            sheet found = sheet_in(grid, source, catalog_find(&source->header, name.text));
            if (found.entry)
                return found;
        }
    return (sheet){0};
}

size_t *rising_indices(size_t count)
{
    size_t *indices = calloc(count + 1, sizeof *indices);
    for (size_t i = 0; indices && i < count; i++)
        indices[i] = i;
    return indices;
}

ltve_status sheet_layer(const catalog *file, size_t index, const sheet *from, const size_t *indices,
                        layer *made, ltve_error *error)
{
    *made = (layer){.file = index,
                    .x_position = from->position[0],
                    .y_position = from->position[1],
                    .time_position = -1,
                    .level_position = -1,
                    .stored_columns = indices,
                    .stored_rows = indices,
                    .column_count = from->columns};
    TRY(layer_describe(file, from->entry, made, error));
    made->rules = packing_without_range(made->rules);
    return LTVE_OK;
}

int sheet_levels(const native_grid *grid, const sheet *from, size_t *count)
{
    const catalog *file = header_of(grid, from->source);
    for (int d = from->entry->rank - 1; d >= 0; d--) {
        int dimension = from->entry->dimensions[d];
        const variable *coordinate = dimension_coordinate(file, dimension);
        *count = dimension_length(file, dimension);
        if (d != from->position[0] && d != from->position[1] && *count > 1 &&
            !(coordinate && variable_evidence(coordinate, ROLE_TIME)))
            return d;
    }
    *count = 0;
    return -1;
}

ltve_status sheet_read(native_grid *grid, const sheet *from, size_t level_index, double **values,
                       ltve_error *error)
{
    *values = NULL;
    TRY(require_memory(BYTES_FOR_A_NODE * (double)from->columns * (double)from->rows,
                       "this model's grid", "cut out a part with ncks", error));
    size_t *indices = rising_indices(larger_size(from->columns, from->rows)), levels = 0;
    *values = allocate_doubles(from->columns * from->rows);
    ltve_status status = indices && *values ? LTVE_OK : FAIL_MEMORY(error);
    layer source;
    if (status == LTVE_OK)
        status = sheet_layer(header_of(grid, from->source), from->source->file, from, indices,
                             &source, error);
    if (status == LTVE_OK) {
        source.level_position = sheet_levels(grid, from, &levels);
        source.level_index = level_index;
        node_range all = {.columns = from->columns, .rows = from->rows};
        status = layer_read(grid->files, &source, 0, all, *values, error);
    }
    free(indices);
    return status;
}

ltve_status sheet_require_nodes(const native_grid *grid, const sheet *from, ltve_error *error)
{
    if (from->columns == grid->nodes.columns && from->rows == grid->nodes.rows)
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s: %s has %zu x %zu values, but the velocity's grid has %zu x %zu cells; give "
                "the grid file of this run, cut as the velocity is",
                native_path(grid, from->source), from->entry->name.text, from->columns, from->rows,
                grid->nodes.columns, grid->nodes.rows);
}
