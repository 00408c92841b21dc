#include "tracks/path/mean_vorticity.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "grid/chart/chart.h"
#include "tracks/seeds.h"

/* The mean is taken at the middles of a lattice of about the data's own cells, so that it depends
 * on neither the seeds nor the tiles. These bound the cells along a side. */
enum { FEWEST_CELLS = 64, FORMULA_CELLS = 128, MOST_CELLS = 512 };

typedef struct {
    const path_meter *meter;
    double *x, *y, *areas; /* of the points in water, in the flow's coordinates */
    size_t count;
    void *scratch[MOST_THREADS];
} lattice;

static size_t cells_along(double length, double cell)
{
    return cell > 0 ? (size_t)fmin(fmax(ceil(length / cell), FEWEST_CELLS), MOST_CELLS)
                    : FORMULA_CELLS;
}

static ltve_status lay_out(lattice *water, box region, size_t columns, size_t rows,
                           ltve_error *error)
{
    bool sphere = water->meter->system.space == SPACE_SPHERE;
    double dx = (region.east - region.west) / (double)columns,
           dy = (region.north - region.south) / (double)rows;
    const seed_mesh middles = {.west = region.west + dx / 2,
                               .south = region.south + dy / 2,
                               .dx = dx,
                               .dy = dy,
                               .columns = columns,
                               .rows = rows};
    placed_seeds seeds;
    for (size_t row = 0; row < rows; row++)
        for (size_t first = 0; first < columns; first += BATCH_POINTS) {
            size_t count = smaller_size(columns - first, BATCH_POINTS);
            TRY(seeds_place(water->meter->path->field, &water->scratch[0], &middles, row, first,
                            count, &seeds, error));
            for (size_t i = 0; i < count; i++) {
                water->x[water->count] = seeds.at.x[i];
                water->y[water->count] = seeds.at.y[i];
                water->areas[water->count] =
                    sphere ? cos(seeds.world.y[i] * RADIANS_PER_DEGREE) : 1;
                water->count += !seeds.status[i];
            }
        }
    if (water->count == 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "--region holds too little water for LAVD's mean vorticity");
    for (size_t i = water->count; i % WIDEST_LANES; i++) {
        water->x[i] = water->x[i - 1];
        water->y[i] = water->y[i - 1];
    }
    return LTVE_OK;
}

static ltve_status average(void *context, size_t worker, size_t item, ltve_error *error)
{
    lattice *water = context;
    double sum = 0, area = 0;
    for (size_t first = 0; first < water->count; first += BATCH_POINTS) {
        size_t count = smaller_size(water->count - first, BATCH_POINTS);
        flow_gradient gradient;
        TRY(path_meter_gradient(water->meter, &water->scratch[worker],
                                item * water->meter->strides[PATH_LAVD], pad_to_lanes(count),
                                water->x + first, water->y + first, &gradient, error));
        for (size_t i = 0; i < count; i++) {
            sum += water->areas[first + i] * gradient.vorticity[i];
            area += water->areas[first + i];
        }
    }
    water->meter->mean_vorticity[item] = sum / area;
    return LTVE_OK;
}

ltve_status find_mean_vorticity(const path_meter *meter, box region, const execution *how,
                                ltve_error *error)
{
    const flow *field = meter->path->field;
    const double cell = field->chart ? chart_layout_of(field->chart)->outline.cell : field->cell;
    size_t columns = cells_along(region.east - region.west, cell);
    size_t rows = cells_along(region.north - region.south, cell);
    size_t room = pad_to_lanes(columns * rows);
    lattice water = {.meter = meter, .x = allocate_doubles(3 * room)};
    if (!water.x)
        return FAIL_MEMORY(error);
    water.y = water.x + room;
    water.areas = water.y + room;
    ltve_status status = lay_out(&water, region, columns, rows, error);
    if (status == LTVE_OK)
        status = parallel_for(how, "Averaging vorticity",
                              meter->path->steps / meter->strides[PATH_LAVD] + 1, average, &water,
                              error);
    for (size_t worker = 0; worker < how->threads; worker++)
        flow_release_scratch(field, water.scratch[worker]);
    free(water.x);
    return status;
}
