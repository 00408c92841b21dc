/* Terrain-following levels (CF appendix D), interpolated linearly to a depth below the surface. */
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "base/sizes.h"
#include "netcdf/attributes.h"
#include "read/native/parts.h"
#include "read/valid_range.h"

typedef enum { SIGMA, SONG_HAIDVOGEL, GENERIC_1, GENERIC_2, FORM_COUNT } terrain_form;
static const char *const form_names[FORM_COUNT] = {"ocean_sigma_coordinate", "ocean_s_coordinate",
                                                   "ocean_s_coordinate_g1",
                                                   "ocean_s_coordinate_g2"};

struct terrain {
    terrain_form form;
    size_t count;
    double *s, *stretching; /* for each level, from -1 at the bed to 0 */
    double critical;        /* m */
    double *bed;            /* m down, for each node */
    double depth;
};

static terrain_form form_of(const variable *coordinate)
{
    terrain_form form = SIGMA;
    while (form < FORM_COUNT && !is_among(coordinate->standard_name.text, form_names[form]))
        form++;
    return form;
}

const variable *terrain_coordinate(const catalog *file, const variable *field)
{
    for (size_t i = 0; i < file->count; i++) {
        const variable *entry = &file->variables[i];
        if (entry->rank == 1 && dimension_position(field, entry->dimensions[0]) >= 0 &&
            (form_of(entry) < FORM_COUNT || is_among(entry->name.text, "s_rho sc_r")))
            return entry;
    }
    return NULL;
}

/* The variable that formula_terms gives for a term, or else the usual names. */
static label names_for(const catalog *file, const variable *coordinate, const char *term,
                       label usual)
{
    char *terms = attribute_text(file->ncid, coordinate->id, "formula_terms");
    for (size_t k = 0; terms && list_item(terms, k).text[0]; k++)
        if (strcmp(list_item(terms, k).text, term) == 0)
            usual = list_item(terms, k + 1);
    free(terms);
    return usual;
}

const variable *terrain_surface(const catalog *file, const variable *field)
{
    const variable *coordinate = terrain_coordinate(file, field);
    return coordinate
               ? catalog_find(file, names_for(file, coordinate, "eta:", (label){"zeta"}).text)
               : NULL;
}

static ltve_status fail_term(const native_grid *grid, const char *names, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "%s: --depth needs %s to place the terrain-following levels, and no input has it "
                "for them; give a file that does, or choose a layer with --level",
                native_path(grid, grid->components[EASTWARD].field.source),
                list_item(names, 0).text);
}

/* `count` values from a variable of any source, or from a global attribute as in older CROCO. */
static ltve_status read_term(native_grid *grid, const char *names, size_t count, double *values,
                             ltve_error *error)
{
    label name;
    for (size_t k = 0; (name = list_item(names, k)).text[0]; k++)
        for (size_t i = 0; i < grid->source_count; i++) {
            const catalog *file = header_of(grid, &grid->sources[i]);
            const variable *entry = catalog_find(file, name.text);
            double *read = NULL;
            size_t length = 0;
            if (!entry || entry->rank > 1)
                read = attribute_numbers(file->ncid, NC_GLOBAL, name.text, &length);
            else if (coordinate_values(file, entry, &read, &length, error) != LTVE_OK)
                return error_prefix(error, "%s", native_path(grid, &grid->sources[i]));
            if (read && length == count)
                memcpy(values, read, count * sizeof *values);
            free(read);
            if (length == count)
                return LTVE_OK;
        }
    return fail_term(grid, names, error);
}

static ltve_status read_named_term(native_grid *grid, const variable *coordinate, const char *term,
                                   label usual, size_t count, double *values, ltve_error *error)
{
    const catalog *file = header_of(grid, grid->components[EASTWARD].field.source);
    return read_term(grid, names_for(file, coordinate, term, usual).text, count, values, error);
}

static ltve_status read_stretching(native_grid *grid, const variable *coordinate, terrain *levels,
                                   ltve_error *error)
{
    TRY(read_named_term(grid, coordinate, "depth_c:", (label){"hc"}, 1, &levels->critical, error));
    if (levels->form != SONG_HAIDVOGEL)
        return read_named_term(grid, coordinate, "C:", (label){"Cs_r Cs_rho"}, levels->count,
                               levels->stretching, error);
    double a = 0, b = 0;
    TRY(read_named_term(grid, coordinate, "a:", (label){"theta_s"}, 1, &a, error));
    TRY(read_named_term(grid, coordinate, "b:", (label){"theta_b"}, 1, &b, error));
    for (size_t k = 0; k < levels->count; k++) {
        double s = levels->s[k];
        levels->stretching[k] = a == 0 ? s
                                       : (1 - b) * sinh(a * s) / sinh(a) +
                                             b * (tanh(a * (s + 0.5)) / (2 * tanh(a / 2)) - 0.5);
    }
    return LTVE_OK;
}

ltve_status terrain_open(native_grid *grid, ltve_error *error)
{
    const sheet *field = &grid->components[EASTWARD].field;
    const catalog *file = header_of(grid, field->source);
    const variable *coordinate = terrain_coordinate(file, field->entry);
    if (!coordinate || !grid->options->depth.given)
        return LTVE_OK;
    terrain *levels = grid->terrain = calloc(1, sizeof *levels);
    if (!levels)
        return FAIL_MEMORY(error);
    *levels = (terrain){.form = form_of(coordinate), .depth = grid->options->depth.value};
    label bed_names = names_for(file, coordinate, "depth:", (label){"h"});
    judgement_add(grid->made, "levels",
                  "terrain-following levels are interpolated to %g m below the %s surface, and "
                  "shallower water is land",
                  levels->depth, terrain_surface(file, field->entry) ? "moving" : "resting");
    TRY(coordinate_values(file, coordinate, &levels->s, &levels->count, error));
    levels->stretching = calloc(levels->count, sizeof(double));
    if (!levels->stretching)
        return FAIL_MEMORY(error);
    for (size_t k = 0; k < levels->count; k++)
        levels->s[k] = -fabs(levels->s[k]);
    /* ROMS' own switch outranks a label. */
    double transform = 0;
    if (read_term(grid, "Vtransform", 1, &transform, error) == LTVE_OK)
        levels->form = round(transform) == 2 ? GENERIC_2 : GENERIC_1;
    else if (levels->form == FORM_COUNT)
        return error->status;
    if (levels->form != SIGMA)
        TRY(read_stretching(grid, coordinate, levels, error));
    sheet bed = sheet_find(grid, bed_names.text);
    if (!bed.entry)
        return fail_term(grid, bed_names.text, error);
    TRY(sheet_require_nodes(grid, &bed, error));
    return sheet_read(grid, &bed, 0, &levels->bed, error);
}

void terrain_release(terrain *levels)
{
    if (!levels)
        return;
    free(levels->s);
    free(levels->stretching);
    free(levels->bed);
    free(levels);
}

/* m below a surface that stands `rise` above its rest. */
static double depth_of(const terrain *levels, size_t k, double bed, double rise)
{
    double s = levels->s[k], c = levels->stretching[k], critical = levels->critical;
    double resting = levels->form == SIGMA       ? s * bed
                     : levels->form == GENERIC_2 ? bed * (critical * s + bed * c) / (critical + bed)
                                                 : critical * s + (bed - critical) * c;
    return -resting - rise * (levels->form == SONG_HAIDVOGEL ? s : resting / bed);
}

/* The fractional index of the depth. Beyond the first or last level, that level holds. */
static double index_of_depth(const terrain *levels, double bed, double rise)
{
    double before = depth_of(levels, 0, bed, rise) - levels->depth, first = before;
    for (size_t k = 1; k < levels->count; k++) {
        double here = depth_of(levels, k, bed, rise) - levels->depth;
        if (before * here <= 0 && before != here)
            return (double)(k - 1) + before / (before - here);
        before = here;
    }
    return fabs(first) < fabs(before) ? 0 : (double)(levels->count - 1);
}

ltve_status terrain_add_land(native_grid *grid, ltve_error *error)
{
    const terrain *levels = grid->terrain;
    size_t top = levels->s[0] > levels->s[levels->count - 1] ? 0 : levels->count - 1;
    size_t bottom = levels->count - 1 - top, wet = 0;
    /* A file that was cut to some of the levels has room for another beyond them. */
    double above = levels->count > 1 ? levels->s[top] - levels->s[top ? top - 1 : 1] : 0;
    double below = levels->count > 1 ? levels->s[bottom ? bottom - 1 : 1] - levels->s[bottom] : 0;
    bool cut_above = -levels->s[top] > 1.2 * above, cut_below = 1 + levels->s[bottom] > 1.2 * below;
    for (size_t i = 0; i < grid->nodes.columns * grid->nodes.rows; i++) {
        double bed = levels->bed[i];
        grid->land[i] |= !(bed > 0 && bed >= levels->depth);
        wet += !grid->land[i];
        if (!grid->land[i] && ((cut_above && levels->depth < depth_of(levels, top, bed, 0)) ||
                               (cut_below && levels->depth > depth_of(levels, bottom, bed, 0))))
            return FAIL(
                error, LTVE_BAD_INPUT,
                "--depth %g: the files hold only some of the model's levels, which lie "
                "from %.4g to %.4g m where the water is %.4g m deep; choose one with --level",
                levels->depth, depth_of(levels, top, bed, 0), depth_of(levels, bottom, bed, 0),
                bed);
    }
    if (wet == 0 || levels->depth < 0)
        return FAIL(error, LTVE_BAD_INPUT, "--depth %g is nowhere in the model's water",
                    levels->depth);
    return LTVE_OK;
}

/* Gives each point's fractional level, or NaN beside land. */
static ltve_status find_levels(const native_grid *grid, const stored_frame *frame, int direction,
                               node_range range, double *indices, ltve_error *error)
{
    const component_points *points = &grid->normal.points[direction];
    size_t columns = grid->nodes.columns, rows = grid->nodes.rows, x[2], y[2];
    nodes_beside(range.first_column, points->x, columns, x);
    nodes_beside(range.first_row, points->y, rows, y);
    node_range round = {x[0], smaller_size(range.columns + 1, columns - x[0]), y[0],
                        smaller_size(range.rows + 1, rows - y[0])};
    double *rises = calloc(round.columns * round.rows, sizeof *rises);
    ltve_status status = rises ? LTVE_OK : FAIL_MEMORY(error);
    if (status == LTVE_OK && frame->source->surface)
        status =
            layer_read(grid->files, frame->source->surface, frame->record, round, rises, error);
    for (size_t n = 0; status == LTVE_OK && n < range.columns * range.rows; n++) {
        nodes_beside(range.first_column + n % range.columns, points->x, columns, x);
        nodes_beside(range.first_row + n / range.columns, points->y, rows, y);
        double bed = 0, rise = 0;
        for (int corner = 0; corner < 4; corner++) {
            size_t i = x[corner % 2], j = y[corner / 2];
            double here = rises[(j - round.first_row) * round.columns + i - round.first_column];
            bed += grid->land[j * columns + i] ? NAN : grid->terrain->bed[j * columns + i] / 4;
            rise += isnan(here) ? 0 : here / 4;
        }
        indices[n] = isnan(bed) ? NAN : index_of_depth(grid->terrain, bed, rise);
    }
    free(rises);
    return status;
}

ltve_status terrain_read(survey *found, const stored_frame *frame, int direction, node_range range,
                         double *values, ltve_error *error)
{
    size_t count = range.columns * range.rows;
    double *indices = allocate_doubles(2 * count), lowest = INFINITY, highest = -INFINITY;
    if (!indices)
        return FAIL_MEMORY(error);
    double *at_level = indices + count;
    ltve_status status = find_levels(found->native, frame, direction, range, indices, error);
    for (size_t i = 0; status == LTVE_OK && i < count; i++) {
        lowest = fmin(lowest, indices[i]);
        highest = fmax(highest, indices[i]);
        values[i] = isnan(indices[i]) ? NAN : 0;
    }
    layer one = *frame->source;
    stored_frame one_level = *frame;
    one_level.source = &one;
    for (size_t k = 0; status == LTVE_OK && (double)k < highest + 1; k++) {
        if ((double)k <= lowest - 1)
            continue;
        one.level_index = k;
        status = read_beyond_range(found, &one_level, range, at_level, error);
        if (status == LTVE_OK)
            status = valid_range_apply(found, &one_level, at_level, count, error);
        for (size_t i = 0; status == LTVE_OK && i < count; i++) {
            double weight = 1 - fabs(indices[i] - (double)k);
            if (weight > 0)
                values[i] += weight * at_level[i];
        }
    }
    free(indices);
    return status;
}
