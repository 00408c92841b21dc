#include "grid/chart/seams.h"

#include <math.h>
#include <stdlib.h>

/* Most of these many places along a seam must match, since land may hold any position. */
enum { PROBES = 32 };
enum { WIDEST_HALO = 8, SHORTEST_PERIOD = 8, DEEPEST_PIVOT = 6 /* half cells */ };
#define MATCH_CELLS 0.35
#define NARROWEST_CELL 0.02 /* of its height; a row that closes on a pole is no fold */

typedef euclidean_point place;

static place place_of(const currents *data, size_t column, size_t row)
{
    const model_grid *grid = data->model;
    const size_t node = row * grid->columns + column;
    return euclidean_of(data->system.space, grid->x[node], grid->y[node]);
}

static double apart(place a, place b)
{
    double squared = 0;
    for (size_t axis = 0; axis < 3; axis++)
        squared += (a.along[axis] - b.along[axis]) * (a.along[axis] - b.along[axis]);
    return sqrt(squared);
}

static place continued(place before, place last, double steps)
{
    for (size_t axis = 0; axis < 3; axis++)
        last.along[axis] += steps * (last.along[axis] - before.along[axis]);
    return last;
}

static size_t probe_at(size_t probe, size_t count)
{
    return (2 * probe + 1) * count / (2 * (size_t)PROBES);
}

static bool repeats_after(const currents *data, size_t period)
{
    size_t matches = 0;
    for (size_t probe = 0; probe < PROBES; probe++) {
        size_t row = probe_at(probe, data->model->rows);
        place first = place_of(data, 0, row);
        place again = period < data->model->columns ? place_of(data, period, row)
                                                    : continued(place_of(data, period - 2, row),
                                                                place_of(data, period - 1, row), 1);
        matches += apart(first, again) < MATCH_CELLS * apart(first, place_of(data, 1, row));
    }
    return matches > PROBES / 2;
}

/* The line of the fold runs out and back along itself. Tries the one `depth` half cells within the
 * edge of the last cells, and keeps it if it matches better than `best`. */
static void try_fold(const currents *data, int side, size_t depth, place *line, size_t *best,
                     grid_seams *seams)
{
    size_t rows = data->model->rows, period = seams->period, first = seams->first_column;
    size_t row = side > 0 ? rows - 1 - depth / 2 : depth / 2, inner = side > 0 ? row - 1 : row + 1;
    double beyond = depth % 2 ? 0 : 0.5, tolerances[PROBES];
    for (size_t i = 0; i < period; i++)
        line[i] =
            continued(place_of(data, first + i, inner), place_of(data, first + i, row), beyond);
    for (size_t probe = 0; probe < PROBES; probe++) {
        size_t i = probe_at(probe, period);
        double width = apart(line[i], line[(i + 1) % period]);
        double height = apart(place_of(data, first + i, inner), place_of(data, first + i, row));
        tolerances[probe] = width > NARROWEST_CELL * height ? MATCH_CELLS * fmin(width, height) : 0;
    }
    for (size_t sum = 0; sum < period; sum++) {
        size_t matches = 0;
        for (size_t probe = 0; probe < PROBES; probe++) {
            size_t i = probe_at(probe, period);
            matches += apart(line[i], line[(sum + period - i) % period]) < tolerances[probe];
        }
        if (matches > *best) {
            *best = matches;
            seams->fold_side = side;
            seams->fold_x = (ptrdiff_t)(sum + 2 * first);
            seams->fold_y = 2 * (ptrdiff_t)row + (depth % 2 ? 0 : side);
        }
    }
}

ltve_status seams_find(const currents *data, grid_seams *seams, ltve_error *error)
{
    size_t columns = data->model->columns;
    *seams = (grid_seams){0};
    for (size_t halo = 0; halo <= WIDEST_HALO && halo + SHORTEST_PERIOD <= columns; halo++)
        if (repeats_after(data, columns - halo))
            *seams = (grid_seams){.first_column = halo / 2, .period = columns - halo};
    if (!seams->period || data->model->rows <= DEEPEST_PIVOT)
        return LTVE_OK;
    place *line = calloc(seams->period, sizeof *line);
    if (!line)
        return FAIL_MEMORY(error);
    size_t best = PROBES / 2;
    for (int side = 1; side >= -1; side -= 2)
        for (size_t depth = 0; depth <= DEEPEST_PIVOT; depth++)
            try_fold(data, side, depth, line, &best, seams);
    free(line);
    return LTVE_OK;
}
