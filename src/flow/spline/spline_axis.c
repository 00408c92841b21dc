/* A spline's coefficients are linear in the values at the nodes. GSL fits the spline of each unit
 * impulse once, and every row of every frame is then a vectorised sum of those fits. */
#include "flow/spline/spline_axis.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_interp.h>
#include <math.h>
#include <stdlib.h>

/* An impulse's effect shrinks 3.7-fold per node on an even axis and at least 2-fold on any, so
 * beyond these many nodes it is lost in the rounding of a double; of a float, after half as many.
 */
enum { EVEN_REACH = 29, UNEVEN_REACH = LONGEST_REACH };
#define NEGLIGIBLE_WEIGHT 1e-17
#define NEGLIGIBLE_SINGLE_WEIGHT 1e-9

enum { OUTER_KNOTS = 2, FIT_BYTES = 512 };

static void place_knots(spline_axis *axis, const double *nodes)
{
    double *knots = axis->knots;
    ptrdiff_t count = (ptrdiff_t)axis->node_count, last = (ptrdiff_t)axis->cell_count;
    for (ptrdiff_t i = 0; i < count; i++)
        knots[i] = nodes[i];
    for (ptrdiff_t i = count; i <= last + OUTER_KNOTS; i++)
        knots[i] = axis->period ? knots[i - count] + axis->period : 2 * knots[i - 1] - knots[i - 2];
    for (ptrdiff_t i = -1; i >= -OUTER_KNOTS; i--)
        knots[i] = axis->period ? knots[i + count] - axis->period : 2 * knots[i + 1] - knots[i + 2];
}

/* The node whose value and derivatives give a coefficient. */
static size_t anchor_of(const spline_axis *axis, size_t coefficient)
{
    if (axis->period)
        return (coefficient + axis->node_count - 1) % axis->node_count;
    return coefficient ? smaller_size(coefficient - 1, axis->cell_count) : 0;
}

/* A B-spline coefficient is the blossom of the spline at three successive knots. */
static double coefficient_of(const spline_axis *axis, const gsl_interp *spline,
                             const double *values, size_t coefficient, gsl_interp_accel *hint)
{
    size_t node = anchor_of(axis, coefficient);
    const double *knots = axis->knots;
    const double *middle = axis->period ? knots + node : knots + coefficient - 1;
    double a = middle[-1] - knots[node], b = middle[0] - knots[node], c = middle[1] - knots[node];
    double slope = gsl_interp_eval_deriv(spline, knots, values, knots[node], hint);
    double curvature = gsl_interp_eval_deriv2(spline, knots, values, knots[node], hint);
    return values[node] + (a + b + c) / 3 * slope + (a * b + b * c + a * c) / 6 * curvature;
}

/* Impulses far enough apart share a fit. The axis is cut into stretches longer than an impulse's
 * reach both ways, and a node's turn is its place within its stretch. */
static size_t assign_turns(const spline_axis *axis, size_t *turns)
{
    size_t count = axis->node_count, most = 0;
    size_t stretches = count / (2 * axis->reach + 1);
    stretches = stretches ? stretches : 1;
    for (size_t stretch = 0; stretch < stretches; stretch++) {
        size_t first = stretch * count / stretches, end = (stretch + 1) * count / stretches;
        for (size_t node = first; node < end; node++)
            turns[node] = node - first;
        most = larger_size(end - first, most);
    }
    return most;
}

/* responses[turn][coefficient] */
static bool fit_impulses(const spline_axis *axis, const size_t *turns, size_t turn_count,
                         double *responses)
{
    size_t points = axis->cell_count + 1;
    gsl_interp *spline = gsl_interp_alloc(axis->period ? gsl_interp_cspline_periodic
                                          : points > 2 ? gsl_interp_cspline
                                                       : gsl_interp_linear,
                                          points);
    double *values = malloc(points * sizeof *values);
    bool fitted = spline && values;
    for (size_t turn = 0; fitted && turn < turn_count; turn++) {
        for (size_t point = 0; point < points; point++)
            values[point] = turns[point % axis->node_count] == turn;
        fitted = gsl_interp_init(spline, axis->knots, values, points) == GSL_SUCCESS;
        gsl_interp_accel hint = {0};
        for (size_t c = 0; fitted && c < axis->coefficient_count; c++)
            *responses++ = coefficient_of(axis, spline, values, c, &hint);
    }
    free(values);
    gsl_interp_free(spline);
    return fitted;
}

static fit_row gather_row(const spline_axis *axis, size_t coefficient, const size_t *turns,
                          const double *responses, double negligible, double *weights)
{
    size_t nodes = axis->node_count, reach = axis->reach, anchor = anchor_of(axis, coefficient);
    fit_row row = {.count = smaller_size(2 * reach + 1, nodes), .weights = weights};
    if (axis->period) {
        row.first_node = (anchor + nodes - row.count / 2) % nodes;
    } else {
        row.first_node = anchor > reach ? anchor - reach : 0;
        row.count = smaller_size(anchor + reach + 1, nodes) - row.first_node;
    }
    for (size_t i = 0; i < row.count; i++)
        weights[i] =
            responses[turns[(row.first_node + i) % nodes] * axis->coefficient_count + coefficient];
    while (row.count > 1 && fabs(row.weights[row.count - 1]) < negligible)
        row.count--;
    for (; row.count > 1 && fabs(row.weights[0]) < negligible; row.count--, row.weights++)
        row.first_node = (row.first_node + 1) % nodes;
    return row;
}

/* Rounded plainly, the weights would sum to the same wrong total all along an even axis, and so
 * bias every speed. The smallest takes up the difference. */
static void round_to_floats(double *weights, size_t count)
{
    double lost = 1;
    size_t smallest = 0;
    for (size_t i = 0; i < count; i++) {
        lost -= weights[i] = (float)weights[i];
        smallest = fabs(weights[i]) < fabs(weights[smallest]) ? i : smallest;
    }
    weights[smallest] += lost;
}

static bool find_fit_rows(spline_axis *axis, bool single, double *weights)
{
    size_t *turns = calloc(axis->node_count, sizeof *turns);
    size_t turn_count = turns ? assign_turns(axis, turns) : 0;
    double *responses = calloc(turn_count * axis->coefficient_count + 1, sizeof *responses);
    bool fitted = turns && responses;
    /* GSL's error handler belongs to the whole process, and by default it aborts. */
#pragma omp critical(ltve_gsl_handler)
    {
        gsl_error_handler_t *previous = gsl_set_error_handler_off();
        fitted = fitted && fit_impulses(axis, turns, turn_count, responses);
        gsl_set_error_handler(previous);
    }
    double negligible = single ? NEGLIGIBLE_SINGLE_WEIGHT : NEGLIGIBLE_WEIGHT;
    for (size_t c = 0; fitted && c < axis->coefficient_count; c++, weights += 2 * axis->reach + 1) {
        const fit_row row = axis->fit[c] =
            gather_row(axis, c, turns, responses, negligible, weights);
        if (single)
            round_to_floats(weights + (row.weights - weights), row.count);
    }
    free(responses);
    free(turns);
    return fitted;
}

/* Away from its ends, an even axis has the same weights all along, but for rounding that a float
 * does not show. So a short axis of `nodes` is fitted, and its middle is repeated. */
static bool repeat_fit_rows(spline_axis *axis, size_t nodes, double *weights)
{
    spline_axis brief = *axis;
    brief.period = 0;
    brief.node_count = nodes;
    brief.cell_count = nodes - 1;
    brief.coefficient_count = nodes + 2;
    if (!find_fit_rows(&brief, true, weights))
        return false;
    const size_t middle = brief.coefficient_count / 2, extra = axis->node_count - nodes;
    const fit_row inner = axis->fit[middle];
    for (size_t c = axis->coefficient_count; c-- > (axis->period ? 0 : middle);) {
        size_t like = !axis->period && c > middle + extra ? c - extra : middle;
        fit_row row = like == middle ? inner : axis->fit[like];
        row.first_node = (row.first_node + axis->node_count + c - like) % axis->node_count;
        axis->fit[c] = row;
    }
    return true;
}

ltve_status spline_axis_init(spline_axis *axis, grid_axis nodes, double period, bool single,
                             ltve_error *error)
{
    *axis = (spline_axis){.node_count = nodes.count, .period = period, .even = nodes.even};
    if (nodes.count < 2)
        return FAIL(error, LTVE_BAD_INPUT, "a spline needs at least two nodes along each axis");
    axis->reach = divide_up(nodes.even ? EVEN_REACH : UNEVEN_REACH, single ? 2 : 1);
    axis->cell_count = period ? nodes.count : nodes.count - 1;
    axis->coefficient_count = axis->cell_count + 3;
    size_t knot_count = axis->cell_count + 1 + 2 * (size_t)OUTER_KNOTS;
    axis->storage =
        calloc(knot_count + axis->coefficient_count * (2 * axis->reach + 1), sizeof(double));
    axis->fit = calloc(axis->coefficient_count, sizeof *axis->fit);
    if (!axis->storage || !axis->fit)
        return FAIL_MEMORY(error);
    axis->knots = axis->storage + OUTER_KNOTS;
    place_knots(axis, nodes.nodes);
    axis->cells_per_unit =
        (double)axis->cell_count / (axis->knots[axis->cell_count] - axis->knots[0]);
    axis->units_per_cell = 1 / axis->cells_per_unit;
    double *weights = axis->storage + knot_count;
    size_t enough = 4 * axis->reach + 1;
    if (!(single && axis->even && nodes.count > enough ? repeat_fit_rows(axis, enough, weights)
                                                       : find_fit_rows(axis, single, weights)))
        return FAIL(error, LTVE_BAD_INPUT, "GSL could not fit a spline to an axis of %zu nodes",
                    nodes.count);
    return LTVE_OK;
}

void spline_axis_release(spline_axis *axis)
{
    free(axis->storage);
    free(axis->fit);
    *axis = (spline_axis){0};
}

index_span spline_axis_support(const spline_axis *axis, index_span coefficients)
{
    size_t nodes = axis->node_count, first = anchor_of(axis, coefficients.first);
    if (axis->period) {
        size_t reach = smaller_size(axis->reach, nodes / 2);
        return (index_span){(first + nodes - reach) % nodes, coefficients.count + 2 * reach};
    }
    size_t last = anchor_of(axis, coefficients.first + coefficients.count - 1);
    first -= smaller_size(first, axis->reach);
    return (index_span){first, smaller_size(last + axis->reach + 1, nodes) - first};
}

void spline_axis_fit(const spline_axis *axis, combine_kernel *combine, index_span coefficients,
                     const void *const *values, size_t size, void *const *fitted)
{
    const size_t first_node = spline_axis_support(axis, coefficients).first;
    for (size_t done = 0; done < size; done += FIT_BYTES)
        for (size_t c = 0; c < coefficients.count; c++) {
            const fit_row *row = &axis->fit[coefficients.first + c];
            size_t skipped = row->first_node - first_node +
                             (row->first_node < first_node ? axis->node_count : 0);
            combine(&(weighted_arrays){row->count, row->weights, values + skipped}, done,
                    smaller_size(size - done, FIT_BYTES), (char *)fitted[c] + done);
        }
}

size_t spline_axis_weights(const spline_axis *axis, double position, double weights[4])
{
    double low = axis->knots[0], high = axis->knots[axis->cell_count];
    double x = position > low ? (position < high ? position : high) : low;
    size_t cell = gsl_interp_bsearch(axis->knots, x, 0, axis->cell_count);
    const double *knots = axis->knots + cell;
    /* The Cox-de Boor recurrence: each degree splits every weight between two neighbours. */
    weights[0] = 1;
    for (int degree = 1; degree <= 3; degree++) {
        double carried = 0;
        for (int i = 0; i < degree; i++) {
            double left = knots[i + 1 - degree], right = knots[i + 1];
            double share = weights[i] / (right - left);
            weights[i] = carried + share * (right - x);
            carried = share * (x - left);
        }
        weights[degree] = carried;
    }
    return cell;
}
