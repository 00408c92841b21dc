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

/* The corrector is the predictor plus this times the surprise: the new rate, less its
 * extrapolation from the five before. */
#define CORRECTOR_WEIGHT (95.0 / 288)

typedef struct {
    unsigned count;
    uint8_t lanes[BATCH_POINTS];
} lane_list;

INLINE ltve_status evaluate(const time_step *step, const point_batch *points, ltve_error *error)
{
    return step->field->rates(step->field, step->scratch, points, error);
}

INLINE floats remember(const double *rates, size_t i, size_t count, float *memory)
{
    floats narrow = floats_narrow(halves_load(rates, i, count));
    floats_store(memory + i, narrow);
    return narrow;
}

/* The change of rate that makes a correction of so many cells. */
INLINE double surprise_for(const time_step *step, double cells)
{
    return cells * step->field->cell / (CORRECTOR_WEIGHT * fabs(step->length));
}

INLINE vec_halves moved(vec_halves from, floats amounts, double unit)
{
    vec_halves wide = floats_widen(amounts);
    return (vec_halves){vec_fma(wide.low, vec_all(unit), from.low),
                        vec_fma(wide.high, vec_all(unit), from.high)};
}

/* Whole weights are exact in a float, so that rounding has no bias. */
INLINE void predict(const time_step *step, const particle_batch *particles, size_t count,
                    size_t axis, double *to, float *expected)
{
    static const float bashforth[] = {1901, -2774, 2616, -1274, 251},
                       onward[] = {5, -10, 10, -5, 1};
    const double *from = axis ? particles->y : particles->x, unit = step->length / 720;
    const float *rates[REMEMBERED_STEPS];
    UNROLLED for (size_t age = 0; age < REMEMBERED_STEPS; age++) rates[age] =
        particles->memory[(step->index - age) % REMEMBERED_STEPS][axis];
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        floats next = floats_load(rates[4] + i), sum = next * bashforth[4];
        UNROLLED for (size_t age = 4; age-- > 0;)
        {
            floats rate = floats_load(rates[age] + i);
            sum = floats_fma(rate, floats_all(bashforth[age]), sum);
            next = floats_fma(rate, floats_all(onward[age]), next);
        }
        floats_store(expected + i, next);
        halves_store(to, i, count, moved(halves_load(from, i, count), sum, unit));
    }
}

INLINE void correct(const time_step *step, particle_batch *particles, size_t count,
                    const batch_pairs *rates, float expected[2][BATCH_POINTS], batch_pairs *ends,
                    lane_list *doubted)
{
    float(*memory)[BATCH_POINTS] = particles->memory[(step->index + 1) % REMEMBERED_STEPS];
    const double unit = step->length * CORRECTOR_WEIGHT;
    const floats limit = floats_all((float)surprise_for(step, DOUBTED_CORRECTION));
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        floats x = remember(rates->x, i, count, memory[0]) - floats_load(expected[0] + i);
        floats y = remember(rates->y, i, count, memory[1]) - floats_load(expected[1] + i);
        halves_store(ends->x, i, count, moved(halves_load(ends->x, i, count), x, unit));
        halves_store(ends->y, i, count, moved(halves_load(ends->y, i, count), y, unit));
        for (unsigned lanes = floats_lanes_less(limit, floats_abs(x) + floats_abs(y)); lanes;
             lanes &= lanes - 1) {
            size_t lane = i + (size_t)__builtin_ctz(lanes);
            if (lane < count && (!particles->any_stopped || particles->moving[lane]))
                doubted->lanes[doubted->count++] = (uint8_t)lane;
        }
    }
}

/* Most batches are full, and the loops are shorter for a constant `count`. */
INLINE ltve_status predict_and_correct(const time_step *step, particle_batch *particles,
                                       size_t count, batch_pairs *ends, lane_list *doubted,
                                       ltve_error *error)
{
    _Alignas(64) float expected[2][BATCH_POINTS];
    batch_pairs rates;
    predict(step, particles, count, 0, ends->x, expected[0]);
    predict(step, particles, count, 1, ends->y, expected[1]);
    TRY(evaluate(step, &(point_batch){step->times[2], count, ends->x, ends->y, rates.x, rates.y},
                 error));
    correct(step, particles, count, &rates, expected, ends, doubted);
    return LTVE_OK;
}

/* The listed lanes of x and y, side by side in `at`, with their rates. */
static ltve_status evaluate_lanes(const time_step *step, double time, const lane_list *list,
                                  const double *x, const double *y, batch_pairs *at,
                                  batch_pairs *rates, ltve_error *error)
{
    size_t count = pad_to_lanes(list->count);
    for (size_t i = 0; i < count; i++) {
        size_t lane = list->lanes[i < list->count ? i : 0];
        at->x[i] = x[lane];
        at->y[i] = y[lane];
    }
    return evaluate(step, &(point_batch){time, count, at->x, at->y, rates->x, rates->y}, error);
}

/* Leaves in the list those that the second correction moves too far. */
static ltve_status correct_again(const time_step *step, particle_batch *particles,
                                 batch_pairs *ends, lane_list *list, ltve_error *error)
{
    float(*memory)[BATCH_POINTS] = particles->memory[(step->index + 1) % REMEMBERED_STEPS];
    const double unit = step->length * CORRECTOR_WEIGHT;
    batch_pairs at, rates;
    TRY(evaluate_lanes(step, step->times[2], list, ends->x, ends->y, &at, &rates, error));
    unsigned refused = 0;
    for (size_t i = 0; i < list->count; i++) {
        uint8_t lane = list->lanes[i];
        double x = rates.x[i] - memory[0][lane], y = rates.y[i] - memory[1][lane];
        memory[0][lane] = (float)rates.x[i];
        memory[1][lane] = (float)rates.y[i];
        ends->x[lane] += x * unit;
        ends->y[lane] += y * unit;
        if (fabs(x) + fabs(y) > surprise_for(step, REFUSED_CORRECTION))
            list->lanes[refused++] = lane;
    }
    list->count = refused;
    return LTVE_OK;
}

static ltve_status retake_by_rk4(const time_step *step, particle_batch *particles,
                                 batch_pairs *ends, const lane_list *list, ltve_error *error)
{
    float(*memory)[BATCH_POINTS] = particles->memory[(step->index + 1) % REMEMBERED_STEPS];
    batch_pairs at, rates, to;
    TRY(evaluate_lanes(step, step->times[0], list, particles->x, particles->y, &at, &rates, error));
    const size_t count = pad_to_lanes(list->count);
    TRY(KERNEL(rk4_from)(step, &(point_batch){step->times[0], count, at.x, at.y, rates.x, rates.y},
                         &to, error));
    TRY(evaluate(step, &(point_batch){step->times[2], count, to.x, to.y, rates.x, rates.y}, error));
    for (size_t i = 0; i < list->count; i++) {
        uint8_t lane = list->lanes[i];
        ends->x[lane] = to.x[i];
        ends->y[lane] = to.y[i];
        memory[0][lane] = (float)rates.x[i];
        memory[1][lane] = (float)rates.y[i];
    }
    return LTVE_OK;
}

ltve_status KERNEL(adams_step)(const time_step *step, particle_batch *particles, batch_pairs *ends,
                               ltve_error *error)
{
    const size_t count = particles->count;
    if (step->index < REMEMBERED_STEPS) {
        batch_pairs rates;
        const point_batch here = {step->times[0], count,   particles->x,
                                  particles->y,   rates.x, rates.y};
        TRY(evaluate(step, &here, error));
        for (size_t i = 0; i < count; i += FLOAT_LANES) {
            remember(rates.x, i, count, particles->memory[step->index][0]);
            remember(rates.y, i, count, particles->memory[step->index][1]);
        }
        if (step->index + 1 < REMEMBERED_STEPS)
            return KERNEL(rk4_from)(step, &here, ends, error);
    }
    lane_list doubted;
    doubted.count = 0;
    TRY(count == BATCH_POINTS
            ? predict_and_correct(step, particles, BATCH_POINTS, ends, &doubted, error)
            : predict_and_correct(step, particles, count, ends, &doubted, error));
    if (doubted.count)
        TRY(correct_again(step, particles, ends, &doubted, error));
    return doubted.count ? retake_by_rk4(step, particles, ends, &doubted, error) : LTVE_OK;
}
