/* The five-step Adams-Bashforth predictor with the Adams-Moulton corrector of order six, and one
 * evaluation a step (PEC). RK4 takes the first four steps.
 *
 * That form is stable only in gentle strain, so each particle is watched. If its correction is
 * large, the flow is evaluated again at the corrected point; if that too moves it far, RK4 takes
 * the step. Both depend on that particle alone.
 *
 * Earlier rates are remembered as floats. Positions stay double. */
#include <math.h>

#include "compute/floats.h"
#include "tracks/stepper.h"

/* In cells. A first correction above the one is doubted, and a second above the other refused. */
#define DOUBTED_CORRECTION 1e-3
#define REFUSED_CORRECTION 3e-3
#define SHORT_CORRECTION 0.25 /* cells; no greater one is made without a look at the walls */

/* The corrector is the predictor plus this times the surprise: the new rate, less its
 * extrapolation from the five before. */
#define CORRECTOR_WEIGHT (95.0 / 288)

/* A step under way. */
typedef struct {
    const time_step *step;
    particle_batch *particles;
    batch_pairs *predicted;
    float_pairs *rates; /* at its end, in the particles' memory */
    box span;           /* of the predicted points; endless if a correction is not short */
    double unit;        /* the correction for each unit of surprise */
    float_pairs expected;
} attempt;

typedef struct {
    size_t count;
    uint16_t lanes[BATCH_POINTS];
} lane_list;

#define ENDLESS_SPAN ((box){-INFINITY, INFINITY, -INFINITY, INFINITY})

INLINE ltve_status evaluate(const time_step *step, const point_batch *points, ltve_error *error)
{
    return step->field->rates(step->field, step->scratch, points, error);
}

INLINE void narrow_rates(const batch_pairs *rates, size_t count, float_pairs *narrow)
{
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        floats_store(narrow->x + i, floats_narrow(halves_load(rates->x, i, count)));
        floats_store(narrow->y + i, floats_narrow(halves_load(rates->y, i, count)));
    }
}

INLINE ltve_status rates_at_end(const time_step *step, const batch_pairs *at, size_t count,
                                float_pairs *rates, box *span, ltve_error *error)
{
    const flow *field = step->field;
    batch_pairs wide;
    const point_batch points = {step->times[2], count, at->x, at->y, wide.x, wide.y};
    if (field->float_rates)
        return field->float_rates(field, step->scratch, &points, rates, span, error);
    TRY(evaluate(step, &points, error));
    narrow_rates(&wide, count, rates);
    return LTVE_OK;
}

INLINE vec_halves moved_by(vec_halves from, floats amounts, double unit)
{
    vec_halves wide = floats_widen(amounts);
    return (vec_halves){vec_fma(wide.low, vec_all(unit), from.low),
                        vec_fma(wide.high, vec_all(unit), from.high)};
}

/* Whole weights are exact in a float, so that rounding has no bias. */
INLINE void predict(attempt *next, size_t count)
{
    static const float bashforth[] = {1901, -2774, 2616, -1274, 251},
                       onward[] = {5, -10, 10, -5, 1};
    const particle_batch *particles = next->particles;
    const double unit = next->step->length * (1.0 / 720);
    const float_pairs *earlier[REMEMBERED_STEPS], *slot = next->rates;
    UNROLLED for (size_t age = REMEMBERED_STEPS; age-- > 0;)
    {
        earlier[age] = slot;
        slot = slot == particles->memory + REMEMBERED_STEPS - 1 ? particles->memory : slot + 1;
    }
    batch_pairs *to = next->predicted;
    for (size_t i = 0; i < count; i += FLOAT_LANES)
        UNROLLED for (size_t axis = 0; axis < 2; axis++)
        {
            floats expected = floats_load_once((axis ? earlier[4]->y : earlier[4]->x) + i);
            floats sum = expected * bashforth[4];
            UNROLLED for (size_t age = 4; age-- > 0;)
            {
                floats rate = floats_load_once((axis ? earlier[age]->y : earlier[age]->x) + i);
                sum = floats_fma(rate, floats_all(bashforth[age]), sum);
                expected = floats_fma(rate, floats_all(onward[age]), expected);
            }
            floats_store((axis ? next->expected.y : next->expected.x) + i, expected);
            halves_store(
                axis ? to->y : to->x, i, count,
                moved_by(halves_load(axis ? particles->y : particles->x, i, count), sum, unit));
        }
}

/* Adds the lanes whose correction would be doubted. */
INLINE void doubt(attempt *next, size_t count, lane_list *doubted)
{
    const particle_batch *particles = next->particles;
    const float_pairs *rates = next->rates, *expected = &next->expected;
    const floats limit =
        floats_all((float)(DOUBTED_CORRECTION * next->step->field->cell / fabs(next->unit)));
    floats surprises[BATCH_POINTS / FLOAT_LANES], largest = floats_all(0);
    UNROLLED for (size_t i = 0; i < count; i += FLOAT_LANES)
    {
        surprises[i / FLOAT_LANES] =
            floats_abs(floats_load(rates->x + i) - floats_load(expected->x + i)) +
            floats_abs(floats_load(rates->y + i) - floats_load(expected->y + i));
        largest = floats_max(surprises[i / FLOAT_LANES], largest);
    }
    if (!floats_lanes_less(limit, largest))
        return;
    const float longest = (SHORT_CORRECTION - 2 * REFUSED_CORRECTION) / DOUBTED_CORRECTION;
    if (floats_lanes_less(limit * longest, largest))
        next->span = ENDLESS_SPAN;
    for (size_t first = 0; first < count; first += 64) {
        uint64_t lanes = 0;
        for (size_t i = first; i < smaller_size(count, first + 64); i += FLOAT_LANES)
            lanes |= (uint64_t)floats_lanes_less(limit, surprises[i / FLOAT_LANES]) << (i - first);
        for (; lanes; lanes &= lanes - 1) {
            size_t lane = first + (size_t)__builtin_ctzll(lanes);
            if (lane < count && (!particles->any_stopped || particles->moving[lane]))
                doubted->lanes[doubted->count++] = (uint16_t)lane;
        }
    }
}

/* Repeats the first point, and returns the padded count. */
static size_t pad(batch_pairs *at, size_t count)
{
    for (size_t i = count; i < pad_to_lanes(count); i++) {
        at->x[i] = at->x[0];
        at->y[i] = at->y[0];
    }
    return pad_to_lanes(count);
}

/* Takes the rates at the corrected points, and leaves in the list those that they move too far. */
static ltve_status evaluate_again(attempt *next, lane_list *list, ltve_error *error)
{
    const double unit = next->unit;
    const float limit = (float)(REFUSED_CORRECTION * next->step->field->cell / fabs(unit));
    const batch_pairs *predicted = next->predicted;
    const size_t count = list->count;
    float_pairs *first = next->rates, second;
    batch_pairs at;
    for (size_t i = 0; i < count; i++) {
        size_t lane = list->lanes[i];
        at.x[i] = predicted->x[lane] + (first->x[lane] - next->expected.x[lane]) * unit;
        at.y[i] = predicted->y[lane] + (first->y[lane] - next->expected.y[lane]) * unit;
    }
    TRY(rates_at_end(next->step, &at, pad(&at, count), &second, &(box){0}, error));
    size_t refused = 0;
    for (size_t i = 0; i < count; i++) {
        size_t lane = list->lanes[i];
        float change = fabsf(second.x[i] - first->x[lane]) + fabsf(second.y[i] - first->y[lane]);
        first->x[lane] = second.x[i];
        first->y[lane] = second.y[i];
        if (change > limit)
            list->lanes[refused++] = (uint16_t)lane;
    }
    list->count = refused;
    return LTVE_OK;
}

/* Its end points stand as predictions that need no correction. */
static ltve_status retake_by_rk4(attempt *next, const lane_list *list, ltve_error *error)
{
    const time_step *step = next->step;
    batch_pairs at, rates, to;
    float_pairs last;
    for (size_t i = 0; i < list->count; i++) {
        at.x[i] = next->particles->x[list->lanes[i]];
        at.y[i] = next->particles->y[list->lanes[i]];
    }
    const point_batch here = {step->times[0], pad(&at, list->count), at.x, at.y, rates.x, rates.y};
    TRY(evaluate(step, &here, error));
    TRY(KERNEL(rk4_from)(step, &here, &to, error));
    TRY(rates_at_end(step, &to, here.count, &last, &(box){0}, error));
    for (size_t i = 0; i < list->count; i++) {
        size_t lane = list->lanes[i];
        next->predicted->x[lane] = to.x[i];
        next->predicted->y[lane] = to.y[i];
        next->rates->x[lane] = next->expected.x[lane] = last.x[i];
        next->rates->y[lane] = next->expected.y[lane] = last.y[i];
    }
    next->span = ENDLESS_SPAN;
    return LTVE_OK;
}

INLINE bool ends_in_open_water(const attempt *next)
{
    const double margin = SHORT_CORRECTION * next->step->field->cell;
    const box open = next->particles->open, span = next->span;
    return !next->particles->any_stopped & (span.west - margin > open.west) &
           (span.east + margin < open.east) & (span.south - margin > open.south) &
           (span.north + margin < open.north);
}

INLINE void correct(const attempt *next, size_t count, double *x, double *y)
{
    const float_pairs *rates = next->rates, *expected = &next->expected;
    const batch_pairs *from = next->predicted;
    const double unit = next->unit;
    UNROLLED for (size_t i = 0; i < count; i += FLOAT_LANES)
    {
        halves_store(x, i, count,
                     moved_by(halves_load(from->x, i, count),
                              floats_load(rates->x + i) - floats_load(expected->x + i), unit));
        halves_store(y, i, count,
                     moved_by(halves_load(from->y, i, count),
                              floats_load(rates->y + i) - floats_load(expected->y + i), unit));
    }
}

/* Most batches are full, and the loops are shorter for a constant `count`. */
INLINE ltve_status predict_and_correct(const time_step *step, particle_batch *particles,
                                       size_t count, batch_pairs *ends, bool *moved,
                                       ltve_error *error)
{
    attempt next;
    next.step = step;
    next.particles = particles;
    next.predicted = ends;
    next.rates = &particles->memory[(step->index + 1) % REMEMBERED_STEPS];
    next.span = ENDLESS_SPAN;
    next.unit = step->length * CORRECTOR_WEIGHT;
    predict(&next, count);
    TRY(rates_at_end(step, ends, count, next.rates, &next.span, error));
    lane_list doubted;
    doubted.count = 0;
    doubt(&next, count, &doubted);
    if (doubted.count)
        TRY(evaluate_again(&next, &doubted, error));
    if (doubted.count)
        TRY(retake_by_rk4(&next, &doubted, error));
    *moved = ends_in_open_water(&next);
    correct(&next, count, *moved ? particles->x : ends->x, *moved ? particles->y : ends->y);
    return LTVE_OK;
}

ltve_status KERNEL(adams_step)(const time_step *step, particle_batch *particles, batch_pairs *ends,
                               bool *moved, ltve_error *error)
{
    const size_t count = particles->count;
    if (step->index < REMEMBERED_STEPS) {
        batch_pairs rates;
        const point_batch here = {step->times[0], count,   particles->x,
                                  particles->y,   rates.x, rates.y};
        TRY(evaluate(step, &here, error));
        narrow_rates(&rates, count, &particles->memory[step->index]);
        if (step->index + 1 < REMEMBERED_STEPS)
            return KERNEL(rk4_from)(step, &here, ends, error);
    }
    return count == BATCH_POINTS
               ? predict_and_correct(step, particles, BATCH_POINTS, ends, moved, error)
               : predict_and_correct(step, particles, count, ends, moved, error);
}
