/* Where points lie on an added velocity's grid, and whether it has values there. */
#include <math.h>
#include <stdlib.h>

#include "base/seed_status.h"
#include "flow/added/term.h"
#include "flow/coast/places.h"
#include "grid/chart/chart.h"

#define EDGE_SLACK 1e-3 /* cells */

/* Cells from the term's own water. Two grids' coasts differ by about one, so nothing is said up to
 * there; beyond the second, values would be mere invention. */
enum { SILENT_REACH = 2, FARTHEST_REACH = 5 };

void term_place(const velocity_sum *sum, const added_term *term, size_t count, const double *x,
                const double *y, batch_pairs *placed)
{
    const flow *field = &term->field->base;
    const double scale = metres_per_unit(sum->space) / metres_per_unit(term->space);
    const bool turns = term->space == SPACE_SPHERE && isfinite(field->domain.east) && !field->chart;
    const double middle = turns ? (field->domain.west + field->domain.east) / 2 : 0;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        placed->x[i] = scale * x[i];
        placed->y[i] = scale * y[i];
    }
    for (size_t i = 0; turns && i < count; i++)
        if (fabs(x[i] - middle) > 180)
            placed->x[i] = longitude_near(x[i], middle);
    if (field->chart)
        chart_from_world(field->chart, count, placed->x, placed->y, placed->x, placed->y);
}

/* No domain has the last degree round a pole, so the row before it stands in. */
static box cover_of(const added_term *term)
{
    const flow *field = &term->field->base;
    const double slack = EDGE_SLACK * field->cell;
    box cover = {field->domain.west - slack, field->domain.east + slack,
                 field->domain.south - slack, field->domain.north + slack};
    const grid_axis rows = term->field->window->cache->data->y;
    if (field->system.space == SPACE_SPHERE) {
        if (cover.south - axis_spacing(rows) < -LATITUDE_LIMIT && rows.nodes[0] < cover.south)
            cover.south = -90;
        if (cover.north + axis_spacing(rows) > LATITUDE_LIMIT &&
            rows.nodes[rows.count - 1] > cover.north)
            cover.north = 90;
    }
    return cover;
}

/* Along the grid's lines, as values were carried. Past the limit, any larger number. */
static ptrdiff_t cells_to_water(const added_term *term, double x, double y)
{
    const window_blocks *window = term->field->window;
    const grid_domain *domain = window->cache->domain;
    const ptrdiff_t column = lround(place_of(domain, 0, x)), row = lround(place_of(domain, 1, y));
    const ptrdiff_t split = window->cache->data->nodes_per_cell > 1 ? 2 : 1;
    for (ptrdiff_t ring = 1; term->extended && ring <= FARTHEST_REACH * split; ring++)
        for (ptrdiff_t i = -ring; i <= ring; i++)
            for (ptrdiff_t side = -1; side <= 1; side += 2)
                if (!(window->marks[node_index(domain, column + i, row + side * (ring - labs(i)))] &
                      NODE_LAND))
                    return ring / split;
    return FARTHEST_REACH + 1;
}

static ltve_status fail_cover(const added_term *term, const step_batch *world, size_t i,
                              const char *cause, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "%s %s does not cover the particles: one is at %g, %g on %s, %s; give data that "
                "covers more, or keep them within it by --domain",
                term->option, term->path, world->x[i], world->y[i],
                label_time(term->field->base.system.calendar, world->times[1]).text, cause);
}

static ltve_status watch_ends(const added_term *term, void **scratch, const step_batch *world,
                              const bool *watched, batch_pairs *at, ltve_error *error)
{
    const flow *field = &term->field->base;
    const box cover = cover_of(term);
    for (size_t i = 0; i < world->count; i++)
        if (!(at->x[i] >= cover.west && at->x[i] <= cover.east && at->y[i] >= cover.south &&
              at->y[i] <= cover.north)) {
            if (watched[i])
                return fail_cover(term, world, i, "outside its grid", error);
            at->x[i] = fmax(cover.west, fmin(at->x[i], fmin(cover.east, 0x1p30)));
            at->y[i] = fmax(cover.south, fmin(at->y[i], cover.north));
        }
    uint8_t on_land[BATCH_POINTS] = {0};
    const point_batch points = {world->times[1], world->count, at->x, at->y, NULL, NULL};
    TRY(field->mark_land(field, scratch, &points, on_land, error));
    for (size_t i = 0; i < world->count; i++) {
        ptrdiff_t cells = on_land[i] && watched[i] ? cells_to_water(term, at->x[i], at->y[i]) : 0;
        if (cells > FARTHEST_REACH)
            return fail_cover(term, world, i, "where it has no values", error);
        if (cells > SILENT_REACH)
            world->status[i] |= STATUS_MET_GAP;
    }
    return LTVE_OK;
}

ltve_status term_watch(const velocity_sum *sum, const added_term *term, void **scratch,
                       const step_batch *world, const bool *watched, ltve_error *error)
{
    const flow *field = &term->field->base;
    batch_pairs to;
    term_place(sum, term, world->count, world->x, world->y, &to);
    TRY(watch_ends(term, scratch, world, watched, &to, error));
    if (!field->settle_step)
        return LTVE_OK;
    /* Only the ends are looked at, since a step may cross a seam of the term's grid. */
    const step_batch own = {
        {world->times[0], world->times[1]}, world->count, to.x, to.y, to.x, to.y, world->status};
    return field->settle_step(field, scratch, &own, error);
}
