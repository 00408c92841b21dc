/* Choosing the grid's nodes, and finding where u and v lie from them. Positions are measured where
 * the files have them; otherwise the model's convention holds; otherwise the user is asked. */
#include <stdio.h>
#include <string.h>

#include "grid/lattice_fill.h"
#include "netcdf/attributes.h"
#include "read/native/parts.h"
#include "read/true_axes.h"

#define STAGGERING_CHOICES                                                                         \
    "--staggering a (both at cell centres), b-ne or b-sw (both at that corner), or c-ne or c-sw "  \
    "(on those faces)"

/* What was found. `nodes` are the cell centres, if there are any. */
typedef struct {
    positions own[COMPONENT_COUNT], nodes;
    const char *basis; /* of the offsets, in words */
    bool shared;       /* the nodes are the one set of positions that u and v have */
} findings;

static const char *name_of(const native_grid *grid, int direction)
{
    return grid->components[direction].field.entry->name.text;
}

static const char *path_of(const native_grid *grid, int direction)
{
    return native_path(grid, grid->components[direction].field.source);
}

static void stagger(arakawa_grid kind, const double side[2], int direction, double offset[2])
{
    for (int axis = 0; axis < 2; axis++)
        offset[axis] =
            kind == ARAKAWA_B || (kind == ARAKAWA_C && axis == direction) ? side[axis] : 0;
}

static bool offset_by_option(const native_grid *grid, int direction, double offset[2])
{
    const char *typed = grid->options->staggering;
    if (!typed)
        return false;
    double side = strstr(typed, "ne") ? 0.5 : -0.5;
    stagger(ARAKAWA_A + (typed[0] - 'a'), (double[]){side, side}, direction, offset);
    return true;
}

static bool offset_by_convention(native_grid *grid, int direction, double offset[2])
{
    const conventions *model = &grid->model;
    const sheet *field = &grid->components[direction].field;
    const catalog *file = header_of(grid, field->source);
    double side[2];
    for (int axis = 0; axis < 2; axis++) {
        side[axis] = grid->reversed[axis] ? -model->side[axis] : model->side[axis];
        netcdf_name name = dimension_name(file, field->entry->dimensions[field->position[axis]]);
        offset[axis] = is_among(name.text, model->face_dimensions.text) ? side[axis] : 0;
    }
    if (!model->staggering)
        return model->face_dimensions.text[0];
    stagger(model->staggering, side, direction, offset);
    return !model->components.text[0] || is_among(name_of(grid, direction), model->components.text);
}

static ltve_status fail_mismatch(const native_grid *grid, int direction, const positions *other,
                                 ltve_error *error)
{
    const sheet *field = &grid->components[direction].field;
    return FAIL(
        error, LTVE_BAD_INPUT,
        "%s: the %zu x %zu points of %s are neither on nor halfway between the %zu x %zu of "
        "%s in %s; all inputs must be of one grid, and cut alike",
        path_of(grid, direction), field->columns, field->rows, name_of(grid, direction),
        other->points.columns, other->points.rows, other->origin,
        native_path(grid, other->x.source));
}

static ltve_status ask_staggering(const native_grid *grid, const char *cause, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT, "%s: %s where %s and %s lie; say " STAGGERING_CHOICES,
                path_of(grid, EASTWARD), cause, name_of(grid, EASTWARD), name_of(grid, NORTHWARD));
}

static ltve_status fail_no_positions(native_grid *grid, const char *cause, ltve_error *error)
{
    grid->unexplained = !grid->model.name && !grid->has_lost_positions;
    return FAIL(error, LTVE_BAD_INPUT, "%s: %s %s; add the grid file to the inputs%s%s%s",
                path_of(grid, EASTWARD), name_of(grid, EASTWARD), cause,
                grid->model.grid_file ? ", such as " : "", or_blank(grid->model.grid_file),
                grid->on_compass_axes
                    ? ", or --true-axes if the grid follows meridians and parallels"
                    : "");
}

static bool is_damaged(const lattice *points)
{
    for (size_t i = 0; i < points->columns * points->rows; i++)
        if (!lattice_knows(points, i))
            return true;
    return false;
}

/* Axes serve where matrices are absent. A projection also replaces damaged ones. */
static ltve_status fall_back_on_axes(native_grid *grid, findings *found, ltve_error *error)
{
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        positions *own = &found->own[direction], axes = {0};
        if (own->points.x && !is_damaged(&own->points))
            continue;
        ltve_status status = positions_from_axes(grid, direction, &axes, error);
        if (status == LTVE_OK && axes.points.x && (axes.projected || !own->points.x)) {
            lattice_release(&own->points);
            *own = axes;
            grid->on_compass_axes = !axes.projected;
        } else {
            lattice_release(&axes.points);
        }
        TRY(status);
    }
    if (grid->on_compass_axes && grid->model.nominal_axes.text[0] &&
        grid->model.staggering != ARAKAWA_B && !grid->options->true_axes &&
        found->own[0].points.space == SPACE_SPHERE)
        return fail_no_positions(grid, "has only nominal axes, which need not be its positions",
                                 error);
    return LTVE_OK;
}

static void adopt(positions *from, positions *nodes)
{
    *nodes = *from;
    from->points = (lattice){0};
}

/* Moves the nodes by half a cell along an axis, to give as many as v has columns or u rows. */
static ltve_status shift_to_centres(const native_grid *grid, int axis, double shift,
                                    positions *nodes, ltve_error *error)
{
    const sheet *other = &grid->components[!axis].field;
    size_t had = axis ? nodes->points.rows : nodes->points.columns;
    size_t count = axis ? other->rows : other->columns;
    if (count + 1 < had || count > had + 1)
        return fail_mismatch(grid, !axis, nodes, error);
    return lattice_shift(&nodes->points, axis, shift, count, error);
}

static ltve_status nodes_from_components(native_grid *grid, findings *found, ltve_error *error)
{
    positions *u = &found->own[EASTWARD], *v = &found->own[NORTHWARD];
    double apart[2];
    if (u->points.space != v->points.space || !lattice_offset(&u->points, &v->points, apart) ||
        fmax(fabs(apart[0]), fabs(apart[1])) > 0.5) {
        grid->unexplained = grid->on_compass_axes && !grid->model.name;
        return fail_mismatch(grid, NORTHWARD, u, error);
    }
    adopt(u, &found->nodes);
    lattice_release(&v->points);
    found->basis = "as their positions show";
    found->shared = apart[0] == 0 && apart[1] == 0;
    grid->normal.points[NORTHWARD].y = apart[1];
    if (apart[0] != 0 && apart[1] != 0) {
        grid->normal.points[EASTWARD].x = -apart[0];
        return shift_to_centres(grid, 0, apart[0], &found->nodes, error);
    }
    grid->normal.points[NORTHWARD].x = apart[0];
    grid->at_corners = grid->model.staggering == ARAKAWA_B;
    if (!grid->on_compass_axes || is_staggered(&grid->normal))
        return LTVE_OK;
    /* These are ordinary axes, so the ordinary checks hold. */
    const sheet *field = &grid->components[EASTWARD].field;
    horizontal_axes axes;
    const catalog *file = header_of(grid, field->source);
    if (horizontal_find(file, field->entry, &axes, error) != LTVE_OK ||
        (!grid->options->true_axes &&
         require_true_axes(file, field->entry, &axes, grid->made, error) != LTVE_OK))
        return error_prefix(error, "%s", path_of(grid, EASTWARD));
    return LTVE_OK;
}

static ltve_status nodes_from_corners(native_grid *grid, findings *found, ltve_error *error)
{
    TRY(positions_by_name(grid, grid->model.corners, found->own, &found->nodes, error));
    if (!found->nodes.points.x)
        return LTVE_OK;
    double offset[2];
    if (grid->model.staggering == ARAKAWA_B && offset_by_convention(grid, EASTWARD, offset)) {
        grid->at_corners = true;
        found->basis = "by the model's convention";
        return LTVE_OK;
    }
    for (int axis = 0; axis < 2; axis++) {
        size_t corners = axis ? found->nodes.points.rows : found->nodes.points.columns;
        size_t cells = axis ? grid->components[0].field.rows : grid->components[1].field.columns;
        bool after = corners == cells ? (grid->model.side[axis] > 0) != grid->reversed[axis]
                                      : corners < cells;
        TRY(shift_to_centres(grid, axis, after ? -0.5 : 0.5, &found->nodes, error));
    }
    return LTVE_OK;
}

/* One face more than cells puts the first before them, and one fewer after. */
static double settled_by_count(double offset, size_t points, size_t nodes)
{
    return offset == 0 || points == nodes ? offset : points > nodes ? -0.5 : 0.5;
}

static ltve_status offset_from_centres(native_grid *grid, findings *found, int direction,
                                       ltve_error *error)
{
    const lattice *own = &found->own[direction].points, *nodes = &found->nodes.points;
    component_points *points = &grid->normal.points[direction];
    double offset[2];
    if (own->x &&
        (!lattice_offset(nodes, own, offset) || fmax(fabs(offset[0]), fabs(offset[1])) > 0.5))
        return fail_mismatch(grid, direction, &found->nodes, error);
    if (offset_by_option(grid, direction, offset)) {
        found->basis = "as --staggering says";
    } else if (own->x) {
        found->basis = "as their positions show";
    } else if (offset_by_convention(grid, direction, offset)) {
        found->basis = "by the model's convention";
        offset[0] = settled_by_count(offset[0], points->columns, nodes->columns);
        offset[1] = settled_by_count(offset[1], points->rows, nodes->rows);
    } else {
        return ask_staggering(grid, "nothing shows", error);
    }
    points->x = offset[0];
    points->y = offset[1];
    return LTVE_OK;
}

static bool count_fits(double offset, size_t points, size_t nodes)
{
    return points == nodes || (offset < 0 && points == nodes + 1) ||
           (offset > 0 && points + 1 == nodes);
}

static ltve_status check_offsets(native_grid *grid, const findings *found, ltve_error *error)
{
    for (int direction = 0; direction < COMPONENT_COUNT; direction++) {
        const component_points *points = &grid->normal.points[direction];
        if (!count_fits(points->x, points->columns, found->nodes.points.columns) ||
            !count_fits(points->y, points->rows, found->nodes.points.rows))
            return fail_mismatch(grid, direction, &found->nodes, error);
    }
    /* Merging a model's U and V files keeps the positions of only one of them. */
    double usual[2];
    if (!grid->options->staggering && !is_staggered(&grid->normal) &&
        offset_by_convention(grid, EASTWARD, usual) && usual[0] != usual[1] &&
        !strstr(grid->components[EASTWARD].field.entry->standard_name.text, "eastward"))
        return ask_staggering(
            grid, "the model staggers its grid, but one set of positions is given for", error);
    return LTVE_OK;
}

static ltve_status find_nodes(native_grid *grid, findings *found, ltve_error *error)
{
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        TRY(positions_of_component(grid, direction, &found->own[direction], error));
    TRY(positions_by_name(grid, grid->model.centres, found->own, &found->nodes, error));
    if (!found->nodes.points.x && !(found->own[0].points.x && found->own[1].points.x))
        TRY(nodes_from_corners(grid, found, error));
    if (found->nodes.points.x)
        return LTVE_OK;
    TRY(fall_back_on_axes(grid, found, error));
    if (!found->own[0].points.x || !found->own[1].points.x)
        return fail_no_positions(grid, "has no usable longitudes and latitudes", error);
    return nodes_from_components(grid, found, error);
}

static ltve_status place(native_grid *grid, findings *found, ltve_error *error)
{
    TRY(find_nodes(grid, found, error));
    if (!found->basis || grid->options->staggering)
        for (int direction = 0; direction < COMPONENT_COUNT; direction++)
            TRY(offset_from_centres(grid, found, direction, error));
    return check_offsets(grid, found, error);
}

static void judge(native_grid *grid, const findings *found)
{
    const component_points *u = &grid->normal.points[EASTWARD], *v = u + 1;
    char kind = is_staggered(&grid->normal) ? 'C' : grid->at_corners || u->x != 0 ? 'B' : 'A';
    judgement_add(grid->made, "model", "%s, on an Arakawa %c grid",
                  grid->model.name ? grid->model.name : "plain CF", kind);
    const sheet *field = &grid->components[EASTWARD].field;
    label location =
        attribute_label(header_of(grid, field->source)->ncid, field->entry->id, "location");
    if (kind != 'C' && !grid->options->staggering && is_among(location.text, "edge1 edge2"))
        judgement_add(grid->made, "staggering",
                      "%s is taken to lie at its coordinates, though its location is %s; if it is "
                      "on faces, say --staggering c-sw or c-ne",
                      field->entry->name.text, location.text);
    judgement_add(grid->made, "positions", "from %s%s", grid->origin,
                  found->shared && kind == 'C' && grid->model.grid_file
                      ? ", taken for the cell centres; if they are u's or v's, the field is half a "
                        "cell off, so add the grid file"
                      : "");
    if (kind != 'A' && !grid->at_corners)
        judgement_add(grid->made, "staggering",
                      "%s lies %g, %g cells from the centres and %s %g, %g, %s",
                      name_of(grid, EASTWARD), u->x, u->y, name_of(grid, NORTHWARD), v->x, v->y,
                      found->basis);
}

ltve_status native_place(native_grid *grid, ltve_error *error)
{
    findings found = {0};
    ltve_status status = place(grid, &found, error);
    grid->nodes = found.nodes.points;
    if (status == LTVE_OK) {
        (void)snprintf(grid->origin, sizeof grid->origin, "%s in %s", found.nodes.origin,
                       text_base_name(native_path(grid, found.nodes.x.source)));
        judge(grid, &found);
    }
    lattice_release(&found.own[EASTWARD].points);
    lattice_release(&found.own[NORTHWARD].points);
    return status;
}
