#include "grid/chart/charted.h"

#include <stdlib.h>

#include "grid/chart/lattice_spline.h"
#include "grid/chart/plane.h"
#include "grid/fill.h"

typedef struct {
    currents public;
    chart *map;
    chart_plane plane;
} charted;

/* Marks the cells on whose sides or corners a value lies. `known` has a border of one cell. */
static void mark_known(const model_part *part, part_array array, point_window points,
                       const lattice_spline *spline, point_window cells, uint8_t *known)
{
    ptrdiff_t shift[2], low[2], high[2];
    for (size_t axis = 0; axis < 2; axis++) {
        shift[axis] = cells.first[axis] - 1 - points.first[axis];
        low[axis] = -(part_offset(part, array, axis) > 0);
        high[axis] = part_offset(part, array, axis) < 0;
    }
    const ptrdiff_t columns = (ptrdiff_t)cells.count[0] + 2, rows = (ptrdiff_t)cells.count[1] + 2;
    for (ptrdiff_t j = 0; j < rows; j++)
        for (ptrdiff_t row = j + shift[1] + low[1]; row <= j + shift[1] + high[1]; row++) {
            if (row < 0 || row >= (ptrdiff_t)points.count[1])
                continue;
            const double *values = lattice_at(spline, 0, row);
            for (ptrdiff_t side = shift[0] + low[0]; side <= shift[0] + high[0]; side++)
                for (ptrdiff_t i = side < 0 ? -side : 0;
                     i < columns && i + side < (ptrdiff_t)points.count[0]; i++)
                    known[j * columns + i] |= !isnan(values[i + side]);
        }
}

/* False if memory has run out. */
static bool carry_over_land(const lattice_spline *spline)
{
    const size_t pitch = lattice_pitch(spline), rows = spline->count[1];
    double *values = lattice_at(spline, -GHOSTS, 0);
    filling lattice = {pitch, rows, false, calloc(rows, pitch), values, values};
    for (size_t row = 0; lattice.roles && row < rows; row++)
        for (size_t i = row * pitch + GHOSTS; i < (row + 1) * pitch - GHOSTS; i++)
            lattice.roles[i] = isnan(values[i]) ? ROLE_WANTED : ROLE_KNOWN;
    bool done = lattice.roles && fill_by_rings(lattice, RINGS_OVER_LAND);
    free(lattice.roles);
    return done;
}

static ltve_status resample(const chart_plane *plane, part_array array, size_t frame,
                            node_range range, double *values, uint8_t *known, ltve_error *error)
{
    const model_part *part = plane->part;
    const point_window cells = plane_cells(plane, range);
    const point_window points = part_widen(part, array, cells, SPLINE_REACH);
    lattice_spline spline = {{points.count[0], points.count[1]}, 1, NULL};
    if (!lattice_spline_allocate(&spline))
        return FAIL_MEMORY(error);
    ltve_status status = part_read(part, array, frame, points, lattice_at(&spline, 0, 0),
                                   lattice_pitch(&spline), error);
    if (status == LTVE_OK) {
        mark_known(part, array, points, &spline, cells, known);
        bool carried = !plane->slip || carry_over_land(&spline);
        const double *end = lattice_at(&spline, 0, (ptrdiff_t)points.count[1]);
        for (double *value = spline.values; value < end; value++)
            *value = isnan(*value) ? 0 : *value;
        double start[2];
        for (size_t axis = 0; axis < 2; axis++)
            start[axis] = plane_place(plane, axis, axis ? range.first_row : range.first_column) -
                          part_offset(part, array, axis) - (double)points.first[axis];
        if (!carried || !lattice_spline_fit(&spline, NULL) ||
            !lattice_spline_halve(&spline, start, range.columns, range.rows, values))
            status = FAIL_MEMORY(error);
    }
    free(spline.values);
    return status;
}

static bool any_round(const uint8_t *known, size_t pitch)
{
    const uint8_t *below = known - pitch, *above = known + pitch;
    return below[-1] | below[0] | below[1] | known[-1] | known[1] | above[-1] | above[0] | above[1];
}

/* A cell is missing if all its sides are. The land along a coast keeps the splines' values, since
 * it is with those that no water crosses the coast. */
static void blank_missing(const chart_plane *plane, node_range range, const uint8_t *known,
                          double *u)
{
    const point_window cells = plane_cells(plane, range);
    const size_t pitch = cells.count[0] + 2, columns = plane->axes[0].count;
    for (size_t row = range.first_row; row < range.first_row + range.rows; row++) {
        const uint8_t *line =
            known + (size_t)(plane_cell(plane, 1, row) - cells.first[1] + 1) * pitch;
        for (size_t i = range.first_column; i < range.first_column + range.columns; i++, u++) {
            const uint8_t *cell = line + (plane_cell(plane, 0, i) - cells.first[0] + 1);
            if (!*cell && !(any_round(cell, pitch) && plane->land[row * columns + i % columns]))
                *u = NAN;
        }
    }
}

static ltve_status read_components(const chart_plane *plane, size_t frame, node_range range,
                                   double *u, double *v, ltve_error *error)
{
    const point_window cells = plane_cells(plane, range);
    if (plane->split == 1) {
        TRY(part_read(plane->part, PART_U, frame, cells, u, range.columns, error));
        return part_read(plane->part, PART_V, frame, cells, v, range.columns, error);
    }
    uint8_t *known = calloc(cells.count[0] + 2, cells.count[1] + 2);
    ltve_status status =
        known ? resample(plane, PART_U, frame, range, u, known, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = resample(plane, PART_V, frame, range, v, known, error);
    if (status == LTVE_OK)
        blank_missing(plane, range, known, u);
    free(known);
    return status;
}

static ltve_status read_frame(currents *self, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error)
{
    const chart_plane *plane = &((const charted *)self)->plane;
    TRY(read_components(plane, frame, range, u, v, error));
    plane_turn(plane, range, u, v);
    return LTVE_OK;
}

static ltve_status read_land(currents *self, node_range range, uint8_t *land, ltve_error *error)
{
    (void)error;
    const uint8_t *own = ((const charted *)self)->plane.land + range.first_row * self->x.count;
    for (size_t row = 0; row < range.rows; row++, own += self->x.count)
        for (size_t i = 0; i < range.columns; i++)
            *land++ |= own[(range.first_column + i) % self->x.count];
    return LTVE_OK;
}

void charted_currents_slip(currents *plane)
{
    ((charted *)plane)->plane.slip = true;
}

static void close_charted(currents *self)
{
    charted *own = (charted *)self;
    plane_release(&own->plane);
    chart_close(own->map);
    free(own);
}

ltve_status charted_currents_open(currents *data, optional_box domain, currents **opened,
                                  ltve_error *error)
{
    model_part part;
    if (domain.given)
        TRY(box_resolve(domain.value, data->system.space, "--domain", &domain.value, error));
    TRY(part_select(data, domain.given ? &domain.value : NULL, &part, error));
    charted *own = calloc(1, sizeof *own);
    if (!own)
        return FAIL_MEMORY(error);
    currents *rates = &own->public;
    ltve_status status = chart_open(&part, &own->map, error);
    if (status == LTVE_OK)
        status = plane_init(&own->plane, own->map, error);
    if (status != LTVE_OK) {
        close_charted(rates);
        return status;
    }
    *rates = *data;
    rates->system.space = SPACE_UNITLESS;
    rates->x = own->plane.axes[0];
    rates->y = own->plane.axes[1];
    rates->periodic = part.periodic;
    rates->model = NULL;
    rates->chart = own->map;
    rates->nodes_per_cell = own->plane.split;
    rates->read_frame = read_frame;
    rates->read_land = read_land;
    rates->close = close_charted;
    *opened = rates;
    return LTVE_OK;
}
