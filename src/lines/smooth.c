#include "lines/smooth.h"

#include <stdlib.h>

#include "base/resources.h"

#define KERNEL_SIGMAS 4

typedef struct {
    double value, weight;
} weighted_sum;

/* Fills weights[0..reach] for a sigma in cells, and returns the reach. */
static int make_kernel(double sigma, size_t most, double *weights)
{
    int reach = (int)fmin(ceil(KERNEL_SIGMAS * sigma), (double)most);
    weights[0] = 1;
    for (int i = 1; i <= reach; i++)
        weights[i] = exp(-0.5 * (i / sigma) * (i / sigma));
    return reach;
}

/* Near an edge of the mesh the kernel is cut on both sides. A lopsided one would shift ridges. */
static int reach_within(int reach, size_t index, size_t count)
{
    size_t room = index < count - 1 - index ? index : count - 1 - index;
    return room < (size_t)reach ? (int)room : reach;
}

static void sum_along_row(const mesh_field *field, double sigma, size_t row, double *weights,
                          weighted_sum *sums)
{
    size_t columns = field->mesh.columns;
    double width = fabs(cell_width(field, (double)row)), total = 1;
    int reach = make_kernel(sigma / width, (columns - 1) / (field->mesh.wraps ? 2 : 1), weights);
    for (int i = 1; i <= reach; i++)
        total += 2 * weights[i];
    for (size_t column = 0; column < columns; column++) {
        weighted_sum sum = {0, 0};
        int near = field->mesh.wraps ? reach : reach_within(reach, column, columns);
        for (int i = -near; i <= near; i++) {
            size_t node = field_node(field, column, row, i, 0);
            if (!isnan(field->values[node])) {
                sum.value += weights[abs(i)] * field->values[node];
                sum.weight += weights[abs(i)];
            }
        }
        sums[row * columns + column] = (weighted_sum){sum.value / total, sum.weight / total};
    }
}

static double mean_along_column(const mesh_field *field, const weighted_sum *sums, size_t column,
                                size_t row, const double *weights, int reach)
{
    weighted_sum sum = {0, 0};
    int near = reach_within(reach, row, field->mesh.rows);
    for (int i = -near; i <= near; i++) {
        size_t node = field_node(field, column, row, 0, i);
        sum.value += weights[abs(i)] * sums[node].value;
        sum.weight += weights[abs(i)] * sums[node].weight;
    }
    return sum.value / sum.weight;
}

ltve_status smooth_field(const mesh_field *field, double sigma, double *smoothed, ltve_error *error)
{
    size_t columns = field->mesh.columns, rows = field->mesh.rows;
    weighted_sum *sums = calloc(field_nodes(field), sizeof *sums);
    double *weights = allocate_doubles(columns + rows);
    ltve_status status = sums && weights ? LTVE_OK : FAIL_MEMORY(error);
    if (status == LTVE_OK) {
        for (size_t row = 0; row < rows; row++)
            sum_along_row(field, sigma, row, weights, sums);
        int reach = make_kernel(sigma / cell_height(field), rows - 1, weights);
        for (size_t row = 0, node = 0; row < rows; row++)
            for (size_t column = 0; column < columns; column++, node++)
                smoothed[node] = isnan(field->values[node])
                                     ? NAN
                                     : mean_along_column(field, sums, column, row, weights, reach);
    }
    free(sums);
    free(weights);
    return status;
}
