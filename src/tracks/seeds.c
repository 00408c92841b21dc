#include "tracks/seeds.h"

#include <string.h>

#include "compute/level.h"
#include "grid/chart/chart.h"
#include "grid/domain.h"

/* A row on a pole would be a single point, with no neighbours to the east and west. */
#define POLE_TOLERANCE 1e-3 /* of the spacing */
#define POLE_OFFSET 0.1

static double clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

/* Seeds off the grid take the place of one that is on it. False if there is none. */
static bool find_on_chart(const chart *map, double spacing, size_t count, placed_seeds *seeds)
{
    double *x = seeds->at.x, *y = seeds->at.y, *latitudes = seeds->world.y;
    for (size_t i = 0; chart_layout_of(map)->space == SPACE_SPHERE && i < count; i++)
        if (fabs(latitudes[i]) > 90 - POLE_TOLERANCE * spacing)
            latitudes[i] = copysign(90 - POLE_OFFSET * spacing, latitudes[i]);
    chart_from_world(map, count, seeds->world.x, latitudes, x, y);
    size_t found = 0;
    while (found < count && isnan(x[found]))
        found++;
    for (size_t i = 0; i < count; i++)
        if (isnan(x[i])) {
            seeds->status[i] = STATUS_OFF_GRID | STATUS_LAND;
            x[i] = x[found % count];
            y[i] = y[found % count];
        }
    return found < count;
}

ltve_status seeds_place(const flow *field, void **scratch, const seed_mesh *mesh, size_t row,
                        size_t first_column, size_t count, placed_seeds *seeds, ltve_error *error)
{
    const point_batch points = {.count = pad_to_lanes(count), .x = seeds->at.x, .y = seeds->at.y};
    for (size_t i = 0; i < points.count; i++) {
        size_t column = first_column + smaller_size(i, count - 1);
        seeds->at.x[i] = seeds->world.x[i] = mesh->west + (double)column * mesh->dx;
        seeds->at.y[i] = seeds->world.y[i] = mesh->south + (double)row * mesh->dy;
        seeds->status[i] = 0;
    }
    if (field->chart && !find_on_chart(field->chart, mesh->dy, points.count, seeds))
        return LTVE_OK;
    /* Rounding may leave a seed a hair outside the domain, where it would count as having left. */
    uint8_t on_land[BATCH_POINTS] = {0};
    for (size_t i = 0; i < points.count; i++) {
        seeds->at.x[i] = clamp(seeds->at.x[i], field->domain.west, field->domain.east);
        seeds->at.y[i] = clamp(seeds->at.y[i], field->domain.south, field->domain.north);
    }
    if (field->mark_land)
        TRY(field->mark_land(field, scratch, &points, on_land, error));
    for (size_t i = 0; i < points.count; i++)
        seeds->status[i] |= on_land[i] ? STATUS_LAND : 0;
    return LTVE_OK;
}

static ltve_status find_water(const flow *field, void **scratch, const seed_mesh *mesh,
                              ltve_error *error)
{
    placed_seeds seeds;
    bool any_on_grid = false;
    for (size_t row = 0; row < mesh->rows; row++)
        for (size_t first = 0; first < mesh->columns; first += BATCH_POINTS) {
            size_t count = smaller_size(mesh->columns - first, BATCH_POINTS);
            TRY(seeds_place(field, scratch, mesh, row, first, count, &seeds, error));
            if (memchr(seeds.status, 0, count))
                return LTVE_OK;
            any_on_grid |= memchr(seeds.status, STATUS_LAND, count) != NULL;
        }
    if (!any_on_grid)
        return FAIL(error, LTVE_BAD_INPUT,
                    "--region is wholly off the model's grid, which lies within %s (W,E,S,N)",
                    label_box(chart_layout_of(field->chart)->outline.extent).text);
    return FAIL(error, LTVE_BAD_INPUT,
                "--region is wholly on land: the data has no velocity at any seed");
}

ltve_status seeds_require_water(const flow *field, const seed_mesh *mesh, ltve_error *error)
{
    void *scratch = NULL;
    ltve_status status = find_water(field, &scratch, mesh, error);
    flow_release_scratch(field, scratch);
    return status;
}
