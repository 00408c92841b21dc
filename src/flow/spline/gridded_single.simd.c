/* Evaluates a spline whose coefficients are floats. A point's place within its cell is found in
 * double precision, and only then rounded.
 *
 * The work is cut into short passes over the batch. In one long pass, the processor would spend
 * half its time waiting on chains of results. */
#include "compute/floats.h"
#include "flow/spline/axis_lanes.h"
#include "flow/spline/huddle.h"
#include "flow/spline/slice.h"

enum { VECTORS = BATCH_POINTS / FLOAT_LANES, ABREAST = LANES == 8 ? 4 : 2 };

/* How many vectors a pass takes at once. */
INLINE size_t vectors_abreast(size_t count)
{
    return __builtin_constant_p(count) ? ABREAST : 1;
}

/* Adding this puts a place's cell in the high word, and its fraction in the low. */
#define FIXED_POINT 0x1.8p20
enum { HIGH_WORD_OF_CELL_0 = 0x41380000, MOST_FIXED_CELLS = 1 << 18 };

/* A batch along one axis. The weights sum to 48, which keeps their polynomials exact. */
typedef struct {
    words cells[VECTORS]; /* not wrapped */
    floats weights[VECTORS][4];
} axis_places;

/* As many whole periods as keep the cells' numbers small; 0 if the axis has none. */
INLINE double many_turns_of(const spline_axis *axis)
{
    return axis->period ? axis->period * (double)larger_size(MOST_FIXED_CELLS / axis->cell_count, 1)
                        : 0;
}

/* This moves only the few points that have gone round that often. */
INLINE vec_halves unwound(vec_halves at, double many_turns)
{
    const vec back = vec_all(-many_turns), per_many = vec_all(1 / many_turns);
    return (vec_halves){vec_fma(vec_round(at.low * per_many), back, at.low),
                        vec_fma(vec_round(at.high * per_many), back, at.high)};
}

static void place_unevenly(const spline_axis *axis, const double *positions, size_t count,
                           axis_places *found)
{
    for (size_t i = 0; i < count; i += FLOAT_LANES) {
        vec_halves at = halves_load(positions, i, count);
        at = axis->period ? unwound(at, many_turns_of(axis)) : at;
        located low = locate_unevenly(axis, at.low, 48), high = locate_unevenly(axis, at.high, 48);
        found->cells[i / FLOAT_LANES] =
            __builtin_convertvector(floats_narrow((vec_halves){low.cell, high.cell}), words);
        for (size_t term = 0; term < 4; term++)
            found->weights[i / FLOAT_LANES][term] =
                floats_narrow((vec_halves){low.weights[term], high.weights[term]});
    }
}

INLINE vec fixed_place(axis_lanes along, vec positions)
{
    vec place = vec_fma(positions, vec_all(along.cells_per_unit),
                        vec_all(FIXED_POINT - along.origin * along.cells_per_unit));
    return along.periodic ? vec_clamp(place, FIXED_POINT - 0x1p19, FIXED_POINT + 0x1p19 - 1)
                          : vec_clamp(place, FIXED_POINT, FIXED_POINT + along.cells - 0x1p-32);
}

/* About the cell's middle, the cubic B-splines are mirror images in pairs. */
INLINE void weigh(size_t count, const floats *fractions, floats weights[][4])
{
    const float unit = 0x1p-32F, square = unit * unit, cube = square * unit;
    floats outer_even[ABREAST], outer_odd[ABREAST], inner_odd[ABREAST];
    EACH (i, count) {
        const floats squared = fractions[i] * fractions[i];
        outer_even[i] = floats_fma(squared, floats_all(12 * square), floats_all(1));
        outer_odd[i] = floats_fma(squared, floats_all(8 * cube), floats_all(6 * unit));
        inner_odd[i] = floats_fma(squared, floats_all(-24 * cube), floats_all(30 * unit));
        IN_TURN(outer_even[i]);
        IN_TURN(outer_odd[i]);
        IN_TURN(inner_odd[i]);
    }
    EACH (i, count) {
        const floats f = fractions[i], inner_even = 24 - outer_even[i];
        weights[i][0] = floats_less_product(outer_even[i], f, outer_odd[i]);
        weights[i][1] = floats_less_product(inner_even, f, inner_odd[i]);
        weights[i][2] = floats_fma(f, inner_odd[i], inner_even);
        weights[i][3] = floats_fma(f, outer_odd[i], outer_even[i]);
    }
}

INLINE void place_evenly(axis_lanes along, const double *positions, size_t count,
                         axis_places *found)
{
    const double many_turns = along.periodic ? many_turns_of(along.axis) : 0;
    const size_t abreast = vectors_abreast(count);
    for (size_t first = 0; first * FLOAT_LANES < count; first += abreast) {
        vec_halves at[ABREAST];
        floats fractions[ABREAST];
        EACH (i, abreast) {
            at[i] = halves_load(positions, (first + i) * FLOAT_LANES, count);
            at[i] = along.periodic ? unwound(at[i], many_turns) : at[i];
            at[i] = (vec_halves){fixed_place(along, at[i].low), fixed_place(along, at[i].high)};
            IN_TURN(at[i].low);
            IN_TURN(at[i].high);
        }
        EACH (i, abreast) {
            fractions[i] = __builtin_convertvector(halves_words(at[i], false) ^ INT32_MIN, floats);
            IN_TURN(fractions[i]);
            found->cells[first + i] = halves_words(at[i], true) - HIGH_WORD_OF_CELL_0;
        }
        weigh(abreast, fractions, found->weights + first);
    }
}

INLINE void place(const spline_axis *axis, const double *positions, size_t count,
                  axis_places *found)
{
    if (!axis->even || axis->cell_count > MOST_FIXED_CELLS)
        place_unevenly(axis, positions, count, found);
    else if (axis->period)
        place_evenly(axis_lanes_of(axis, true, true), positions, count, found);
    else
        place_evenly(axis_lanes_of(axis, true, false), positions, count, found);
}

/* A batch, found in the slice of its time. */
typedef struct {
    axis_places x, y;
    words offsets[VECTORS]; /* where each point's coefficients begin */
    huddles packed;
    floats secants[VECTORS]; /* if the flow is `narrowing` */
    const float *coefficients;
    size_t pitch;
    cell_box cells;
} footprints;

INLINE void find_offsets(const spline_plane *plane, size_t count, footprints *found)
{
    const int32_t pitch = (int32_t)plane->pitch,
                  period = plane->x.period ? (int32_t)plane->x.cell_count : 0;
    words west = found->x.cells[0], east = west, south = found->y.cells[0], north = south;
    UNROLLED for (size_t i = 0; i * FLOAT_LANES < count; i++)
    {
        west = words_min(west, found->x.cells[i]);
        east = words_max(east, found->x.cells[i]);
        south = words_min(south, found->y.cells[i]);
        north = words_max(north, found->y.cells[i]);
    }
    int32_t least[4];
    words_least_of_four((words[]){west, -east, south, -north}, least);
    found->cells = (cell_box){least[0], -least[1], least[2], -least[3]};
    for (size_t i = 0; period && i * FLOAT_LANES < count; i++) {
        floats column = __builtin_convertvector(found->x.cells[i], floats);
        column -= (float)period *
                  floats_round((column + (0.5F - (float)period / 2)) * (1 / (float)period));
        found->x.cells[i] = __builtin_convertvector(column, words);
    }
    UNROLLED for (size_t i = 0; i * FLOAT_LANES < count; i++)
    {
        const words column = found->x.cells[i], row = found->y.cells[i];
        found->offsets[i] = row * pitch + (column + column);
        if (LANES == 8)
            found->packed.cells[i] = row << 16 | column;
    }
}

/* For s in degrees, 8100 cos s = (8100 - s^2) P(s^2), where P is within 1e-8 up to the poles. */
INLINE void find_secants(const flow *field, const double *latitudes, size_t count, floats *secants)
{
    static const float terms[] = {5.48854399e-21F, -1.68145279e-15F, 3.04353748e-10F,
                                  -2.88519153e-05F, 1};
    const floats south = floats_all((float)field->domain.south),
                 north = floats_all((float)field->domain.north);
    const size_t abreast = vectors_abreast(count);
    for (size_t first = 0; first * FLOAT_LANES < count; first += abreast) {
        floats s[ABREAST], squared[ABREAST], sum[ABREAST];
        EACH (i, abreast) {
            s[i] = floats_narrow(halves_load(latitudes, (first + i) * FLOAT_LANES, count));
            s[i] = floats_min(floats_max(s[i], south), north);
            squared[i] = s[i] * s[i];
            IN_TURN(squared[i]);
            sum[i] = floats_all(terms[0]);
        }
        EACH (term, COUNT_OF(terms) - 1)
            EACH (i, abreast) {
                sum[i] = floats_fma(sum[i], squared[i], floats_all(terms[term + 1]));
                IN_TURN(sum[i]);
            }
        EACH (i, abreast)
            secants[first + i] =
                8100 / (sum[i] * floats_less_product(floats_all(8100), s[i], s[i]));
    }
}

/* Each point's four rows of eight numbers (u and v at four columns) are summed along y with plain
 * loads. Transposing then gives each point a lane. */
INLINE void sum_along_y(const footprints *at, size_t vector, const floats y_weights[4],
                        floats sums[8])
{
    const uint32_t *offsets = (const uint32_t *)&at->offsets[vector];
    const float *rows[4];
    EACH (row, 4) {
        rows[row] = at->coefficients + row * at->pitch;
        __asm__("" : "+r"(rows[row]));
    }
    EACH (i, 8) {
        sums[i] = runs_load(rows[0], offsets, i) * runs_spread(&y_weights[0], i);
        UNROLLED for (size_t row = 1; row < 4; row++) sums[i] =
            floats_fma(runs_load(rows[row], offsets, i), runs_spread(&y_weights[row], i), sums[i]);
    }
    runs_transpose(sums);
}

INLINE void sum_along_x(const floats sums[8], const floats x_weights[4], floats uv[2])
{
    EACH (part, 2)
        uv[part] = floats_fma(sums[part], x_weights[0], sums[part + 2] * x_weights[1]) +
                   floats_fma(sums[part + 4], x_weights[2], sums[part + 6] * x_weights[3]);
}

INLINE bool narrowing(const gridded_flow *field)
{
    return field->base.system.space == SPACE_SPHERE && !field->in_metres;
}

INLINE ltve_status find_footprints(const gridded_flow *field, void **scratch,
                                   const point_batch points, footprints *found, ltve_error *error)
{
    const spline_plane *plane = field->plane;
    place(&plane->x, points.x, points.count, &found->x);
    place(&plane->y, points.y, points.count, &found->y);
    find_offsets(plane, points.count, found);
    if (narrowing(field))
        find_secants(&field->base, points.y, points.count, found->secants);
    const void *coefficients = NULL;
    TRY(slice_covering(field, scratch, points.time, &found->cells, &coefficients, error));
    found->coefficients = coefficients;
    found->pitch = plane->pitch;
    return LTVE_OK;
}

/* From sums to rates. A factor in one float would bias every speed, so it has a remainder. */
typedef struct {
    floats factor, remainder;
    bool narrowing;
} rate_scale;

INLINE rate_scale scale_of(const gridded_flow *field)
{
    const double scale =
        1 / (48 * 48 * (field->in_metres ? 1 : metres_per_unit(field->base.system.space)));
    return (rate_scale){floats_all((float)scale), floats_all((float)(scale - (float)scale)),
                        narrowing(field)};
}

INLINE void store_rates(rate_scale scale, const footprints *at, size_t i, const floats uv[2],
                        float_pairs *rates)
{
    const floats u = scale.narrowing ? uv[0] * at->secants[i] : uv[0];
    floats_store(rates->x + i * FLOAT_LANES, floats_fma(u, scale.factor, u * scale.remainder));
    floats_store(rates->y + i * FLOAT_LANES,
                 floats_fma(uv[1], scale.factor, uv[1] * scale.remainder));
}

INLINE void widen_rates(const float_pairs *rates, const point_batch points)
{
    for (size_t i = 0; i < points.count; i += FLOAT_LANES) {
        halves_store(points.x_rate, i, points.count, floats_widen(floats_load(rates->x + i)));
        halves_store(points.y_rate, i, points.count, floats_widen(floats_load(rates->y + i)));
    }
}

INLINE void span_cells(const spline_axis *axis, ptrdiff_t first, ptrdiff_t last, double *low,
                       double *high)
{
    if (!axis->even)
        return;
    *low = axis->knots[0] + (double)first * axis->units_per_cell;
    *high = axis->knots[0] + (double)(last + 1) * axis->units_per_cell;
}

INLINE ltve_status evaluate(const gridded_flow *field, void **scratch, const point_batch points,
                            float_pairs *rates, box *span, ltve_error *error)
{
    const rate_scale scale = scale_of(field);
    footprints at;
    TRY(find_footprints(field, scratch, points, &at, error));
    const bool huddling =
        __builtin_constant_p(points.count) &&
        larger_size(field->plane->x.cell_count, field->plane->y.cell_count) <= MOST_HUDDLE_CELLS;
    if (huddling)
        find_corners(&at.packed);
    span_cells(&field->plane->x, at.cells.west, at.cells.east, &span->west, &span->east);
    span_cells(&field->plane->y, at.cells.south, at.cells.north, &span->south, &span->north);
    for (size_t i = 0; i * FLOAT_LANES < points.count; i++) {
        floats sums[8], uv[2];
        if (!huddling ||
            !sum_huddle(&at.packed, i, at.coefficients, at.pitch, at.y.weights[i], sums))
            sum_along_y(&at, i, at.y.weights[i], sums);
        sum_along_x(sums, at.x.weights[i], uv);
        store_rates(scale, &at, i, uv, rates);
    }
    return LTVE_OK;
}

/* Most batches are full, and the loops are shorter for a constant count. */
ltve_status KERNEL(gridded_float_rates)(const flow *self, void **scratch, const point_batch *batch,
                                        float_pairs *rates, box *span, ltve_error *error)
{
    const gridded_flow *field = (const gridded_flow *)self;
    const point_batch full = {batch->time, BATCH_POINTS, batch->x, batch->y, NULL, NULL};
    return batch->count == BATCH_POINTS ? evaluate(field, scratch, full, rates, span, error)
                                        : evaluate(field, scratch, *batch, rates, span, error);
}

ltve_status KERNEL(gridded_single_rates)(const flow *self, void **scratch, const point_batch *batch,
                                         ltve_error *error)
{
    float_pairs rates;
    TRY(KERNEL(gridded_float_rates)(self, scratch, batch, &rates, &(box){0}, error));
    widen_rates(&rates, *batch);
    return LTVE_OK;
}

/* How the weights of an even axis change over `nudge`: the derivatives of place_evenly's. */
INLINE void find_changes(const spline_axis *axis, double nudge, const floats weights[4],
                         floats changes[4])
{
    const float cells = (float)(nudge * axis->cells_per_unit);
    floats even = (3 * (weights[3] - weights[0]) + (weights[2] - weights[1])) * (cells / 4);
    floats ends = weights[0] + weights[3];
    floats outer = (ends + 4) * cells, inner = (12 - ends) * (3 * cells);
    changes[0] = even - outer;
    changes[1] = -even - inner;
    changes[2] = inner - even;
    changes[3] = even + outer;
}

ltve_status KERNEL(gridded_single_sides)(const flow *self, void **scratch,
                                         const point_batch *middle, double nudge,
                                         const point_batch sides[4], ltve_error *error)
{
    const gridded_flow *field = (const gridded_flow *)self;
    footprints at;
    TRY(find_footprints(field, scratch, *middle, &at, error));
    floats uv[4][VECTORS][2];
    for (size_t i = 0; i * FLOAT_LANES < middle->count; i++) {
        floats x_changes[4], y_changes[4], sums[8], here[2], changes[2][2];
        find_changes(&field->plane->x, nudge, at.x.weights[i], x_changes);
        find_changes(&field->plane->y, nudge, at.y.weights[i], y_changes);
        sum_along_y(&at, i, at.y.weights[i], sums);
        sum_along_x(sums, at.x.weights[i], here);
        sum_along_x(sums, x_changes, changes[0]);
        sum_along_y(&at, i, y_changes, sums);
        sum_along_x(sums, at.x.weights[i], changes[1]);
        UNROLLED for (size_t side = 0; side < 4; side++)
            UNROLLED for (size_t part = 0; part < 2; part++) uv[side][i][part] =
                here[part] + changes[side / 2][part] * (side % 2 ? 1.0F : -1.0F);
    }
    const rate_scale scale = scale_of(field);
    for (size_t side = 0; side < 4; side++) {
        float_pairs rates;
        if (scale.narrowing && side >= 2)
            find_secants(self, sides[side].y, middle->count, at.secants);
        for (size_t i = 0; i * FLOAT_LANES < middle->count; i++)
            store_rates(scale, &at, i, uv[side][i], &rates);
        widen_rates(&rates, sides[side]);
    }
    return LTVE_OK;
}
