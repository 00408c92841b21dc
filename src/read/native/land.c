/* Which cells are land: those that the model's mask says, or else those in which nothing moves. */
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "grid/lattice_fill.h"
#include "read/masks.h"
#include "read/native/parts.h"

#define SAMPLED_FRAMES 3
#define SURFACE_METRES 10.0 /* a mask of the surface serves down to here */

/* What the sampled frames show in a cell, as bits. */
enum { HAS_ZERO = 1, HAS_MOTION = 2 };

typedef struct {
    sheet from;
    flag_rule land;
    bool is_models, counts_levels; /* if it is, `land` is not used */
} mask_source;

static size_t node_count(const native_grid *grid)
{
    return grid->nodes.columns * grid->nodes.rows;
}

static ltve_status sample_motion(native_grid *grid, const frame_list *frames, int direction,
                                 uint8_t *seen, ltve_error *error)
{
    node_range all = native_points(grid, direction);
    double *values = allocate_doubles(all.columns * all.rows);
    ltve_status status = values ? LTVE_OK : FAIL_MEMORY(error);
    size_t samples = frames->count < SAMPLED_FRAMES ? frames->count : SAMPLED_FRAMES;
    for (size_t k = 0; k < samples && status == LTVE_OK; k++) {
        const stored_frame *frame = &frames->items[k ? k * (frames->count - 1) / (samples - 1) : 0];
        status = layer_read(grid->files, frame->source, frame->record, all, values, error);
        double zero = packing_error(&frame->source->rules);
        for (size_t n = 0; status == LTVE_OK && n < all.columns * all.rows; n++) {
            size_t nodes[4];
            nodes_round(grid, direction, n % all.columns, n / all.columns, nodes);
            for (int corner = 0; corner < 4 && !isnan(values[n]); corner++)
                seen[nodes[corner]] |= fabs(values[n]) <= zero ? HAS_ZERO : HAS_MOTION;
        }
    }
    free(values);
    return status;
}

bool native_has_mask(const native_grid *grid, const catalog *file)
{
    mask_choice choice;
    ltve_error later;
    flag_rule land;
    for (size_t i = 0; i < file->count; i++)
        if (mask_read_lasting(file, &file->variables[i], &land))
            return true;
    return mask_choice_read(grid->options, &choice, &later) == LTVE_OK &&
           catalog_find(file, choice.name.text);
}

/* Whether it shares the dimensions of a component that is not at the nodes. */
static bool is_on_faces(const native_grid *grid, const sheet *mask)
{
    for (int direction = 0; direction < COMPONENT_COUNT && is_staggered(&grid->normal);
         direction++) {
        const sheet *field = &grid->components[direction].field;
        if (field->source == mask->source &&
            dimension_position(field->entry, mask->entry->dimensions[mask->position[0]]) >= 0 &&
            dimension_position(field->entry, mask->entry->dimensions[mask->position[1]]) >= 0)
            return true;
    }
    return false;
}

static void find_plain_mask(native_grid *grid, mask_source *mask)
{
    for (size_t i = 0; i < grid->source_count; i++)
        for (size_t k = 0; k < grid->sources[i].header.count; k++) {
            grid_source *source = &grid->sources[i];
            const variable *entry = &source->header.variables[k];
            if (!mask_read_lasting(header_of(grid, source), entry, &mask->land))
                continue;
            sheet found = sheet_in(grid, source, entry);
            if (found.columns == grid->nodes.columns && found.rows == grid->nodes.rows &&
                !is_on_faces(grid, &found)) {
                mask->from = found;
                return;
            }
        }
}

static ltve_status find_mask(native_grid *grid, mask_source *mask, ltve_error *error)
{
    mask_choice choice;
    TRY(mask_choice_read(grid->options, &choice, error));
    *mask = (mask_source){0};
    if (choice.name.text[0]) {
        const char *name = choice.name.text;
        mask->from = sheet_find(grid, name);
        if (!mask->from.entry)
            return FAIL(error, LTVE_BAD_INPUT, "no input has a variable '%s' for --mask", name);
        TRY(mask_read_chosen(header_of(grid, mask->from.source), mask->from.entry, &choice,
                             &mask->land, error));
    } else if (!is_among(grid->options->mask, "none") && !grid->at_corners) {
        mask->from = sheet_find(grid, grid->model.sea_masks.text);
        if (!mask->from.entry)
            mask->from = sheet_find(grid, grid->model.level_counts.text);
        mask->counts_levels = mask->from.entry &&
                              is_among(mask->from.entry->name.text, grid->model.level_counts.text);
        mask->is_models = mask->from.entry != NULL;
        if (!mask->from.entry)
            find_plain_mask(grid, mask);
    }
    return mask->from.entry ? sheet_require_nodes(grid, &mask->from, error) : LTVE_OK;
}

/* `exact` is false if the mask is only the surface's, and the velocity lies deeper. */
static ltve_status apply_mask(native_grid *grid, const mask_source *mask, bool *exact,
                              ltve_error *error)
{
    const level *taken = &grid->components[EASTWARD].level;
    const sheet *field = &grid->components[EASTWARD].field;
    size_t levels = 0;
    sheet_levels(grid, &mask->from, &levels);
    bool has_level = levels && levels == taken->count;
    double *values = NULL, deepest = 0;
    ltve_status status =
        sheet_read(grid, &mask->from, has_level ? taken->index : 0, &values, error);
    for (size_t i = 0; status == LTVE_OK && mask->counts_levels && i < node_count(grid); i++)
        deepest = fmax(deepest, values[i]);
    /* Counts of levels apply unless the velocity has been cut to fewer. */
    bool counted = mask->counts_levels && deepest <= (double)taken->count;
    double dry = counted ? (double)taken->index + 0.5 : 1e-3;
    for (size_t i = 0; status == LTVE_OK && i < node_count(grid); i++)
        grid->land[i] =
            mask->is_models ? !(values[i] > dry) : flag_rule_holds(&mask->land, values[i]);
    free(values);
    *exact = has_level || counted || grid->model.bed_first ||
             terrain_coordinate(header_of(grid, field->source), field->entry) ||
             (taken->depth.given ? taken->depth.value < SURFACE_METRES : taken->index == 0);
    return status;
}

static ltve_status require_agreement(const native_grid *grid, const mask_source *mask,
                                     const uint8_t *seen, ltve_error *error)
{
    double cells[2] = {0, 0}, moving[2] = {0, 0};
    for (size_t i = 0; i < node_count(grid); i++) {
        cells[grid->land[i]]++;
        moving[grid->land[i]] += (seen[i] & HAS_MOTION) != 0;
    }
    if (!is_among(grid->options->mask, "auto") || 2 * moving[1] <= cells[1] ||
        2 * moving[0] > cells[0])
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s: the mask %s contradicts the velocity: most of its land has currents, and most "
                "of its sea has none; give the value of land as in --mask %s=%d, or --mask none",
                native_path(grid, mask->from.source), mask->from.entry->name.text,
                mask->from.entry->name.text, mask->is_models || mask->land.side < 0);
}

/* One point that is still may be the eye of an eddy, and a line of them a shear's. */
static bool is_in_still_block(const native_grid *grid, const uint8_t *seen, size_t node)
{
    size_t columns = grid->nodes.columns, i = node % columns, j = node / columns;
    for (int corner = 0; corner < 4; corner++) {
        size_t x = corner % 2 ? i + 1 : i - 1, y = corner / 2 ? j + 1 : j - 1;
        if (x < columns && y < grid->nodes.rows &&
            !((seen[j * columns + x] | seen[y * columns + i] | seen[y * columns + x]) & HAS_MOTION))
            return true;
    }
    return false;
}

/* Nodes that hold both components and are merely missing are left to be judged frame by frame. */
static void add_still_land(native_grid *grid, const uint8_t *seen)
{
    bool at_nodes = grid->normal.points[EASTWARD].x == 0 && !is_staggered(&grid->normal);
    bool zeros = false;
    for (size_t i = 0; i < node_count(grid); i++)
        zeros |= seen[i] & HAS_MOTION && !is_among(grid->options->zeros, "water");
    size_t added = 0;
    for (size_t i = 0; i < node_count(grid); i++) {
        bool still = seen[i] == HAS_ZERO ? zeros && (!at_nodes || is_in_still_block(grid, seen, i))
                                         : !seen[i] && !at_nodes;
        added += still && !grid->land[i];
        grid->land[i] |= still;
    }
    if (added)
        judgement_add(grid->made, "land",
                      "%.3g%% of cells are zero or missing in the first, middle and last frames, "
                      "and count as land; --zeros water keeps the zeros",
                      100 * (double)added / (double)node_count(grid));
}

static ltve_status find_land(native_grid *grid, const frame_list *const frames[2], uint8_t *seen,
                             ltve_error *error)
{
    mask_source mask;
    bool exact = false;
    TRY(find_mask(grid, &mask, error));
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        TRY(sample_motion(grid, frames[direction], direction, seen, error));
    if (mask.from.entry) {
        TRY(apply_mask(grid, &mask, &exact, error));
        TRY(require_agreement(grid, &mask, seen, error));
        judgement_add(grid->made, "mask", "%s in %s", mask.from.entry->name.text,
                      text_base_name(native_path(grid, mask.from.source)));
    }
    if (!exact || is_among(grid->options->zeros, "land"))
        add_still_land(grid, seen);
    return grid->terrain ? terrain_add_land(grid, error) : LTVE_OK;
}

static ltve_status fail_damage(const native_grid *grid, const char *how, size_t node,
                               ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "%s %s in the sea, first at column %zu of row %zu; give a grid file with sound "
                "positions%s%s, or if these are the faces of a cubed sphere, cut out one",
                grid->origin, how, node % grid->nodes.columns, node / grid->nodes.columns,
                grid->model.grid_file ? ", such as " : "", or_blank(grid->model.grid_file));
}

/* `seen` is overwritten. Positions may be lost on land, where nothing depends on them. */
static ltve_status check_positions(native_grid *grid, uint8_t *seen, ltve_error *error)
{
    uint8_t *dry = seen;
    size_t unknown = 0, node = 0;
    for (size_t i = 0; i < node_count(grid); i++) {
        dry[i] = grid->land[i] || !seen[i];
        if (lattice_knows(&grid->nodes, i))
            continue;
        if (!dry[i])
            return fail_damage(grid, "are zero or missing", i, error);
        grid->land[i] = 1;
        unknown++;
    }
    if (unknown && !lattice_mend(&grid->nodes))
        return fail_damage(grid, "are zero or missing", 0, error);
    if (unknown)
        judgement_add(grid->made, "damaged",
                      "%.3g%% of positions are zero or missing, all on land, so the grid's lines "
                      "are continued across them",
                      100 * (double)unknown / (double)node_count(grid));
    if (lattice_find_tear(&grid->nodes, dry, grid->land, &node))
        return fail_damage(grid, "jump or double back", node, error);
    size_t collapsed = 0;
    for (size_t i = 0; i < node_count(grid); i++)
        collapsed += grid->land[i] && !dry[i];
    if (collapsed)
        judgement_add(grid->made, "land",
                      "%zu cells that collapse at the grid's own poles count as land", collapsed);
    return LTVE_OK;
}

ltve_status native_find_land(native_grid *grid, const frame_list *const frames[2],
                             ltve_error *error)
{
    grid->land = calloc(node_count(grid), 1);
    uint8_t *seen = calloc(node_count(grid), 1);
    ltve_status status =
        grid->land && seen ? find_land(grid, frames, seen, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = check_positions(grid, seen, error);
    free(seen);
    return status;
}

void native_mark_land(const native_grid *grid, node_range range, uint8_t *land)
{
    for (size_t j = 0; j < range.rows; j++)
        for (size_t i = 0; i < range.columns; i++)
            land[j * range.columns + i] |=
                grid->land[(range.first_row + j) * grid->nodes.columns + range.first_column + i];
}
