/* The fit is the recursive filter of Unser, Aldroubi and Eden (1993), applied to the second
 * differences: a coefficient is the value less a sixth of the spline's curvature. */
#include "grid/chart/lattice_spline.h"

#include <math.h>
#include <stdlib.h>

#include "base/resources.h"
#include "base/sizes.h"

#define POLE (-0.2679491924311227) /* sqrt(3) - 2 */
enum { LINES_AT_ONCE = 16, SPARE_VALUES = 8 /* a vector load may pass the last coefficient */ };

bool lattice_spline_allocate(lattice_spline *spline)
{
    spline->values =
        calloc(lattice_pitch(spline) * (spline->count[1] + 2 * (size_t)GHOSTS) + SPARE_VALUES,
               sizeof(double));
    return spline->values;
}

/* Lines along one axis, which are filtered together so that their recurrences overlap. */
typedef struct {
    size_t count;
    ptrdiff_t length, step, torn_step;
    double *first[LINES_AT_ONCE];
    const uint8_t *torn[LINES_AT_ONCE]; /* NULL for none */
    unsigned bit;
} line_set;

static double bend_at(const line_set *lines, size_t line, ptrdiff_t i)
{
    const double *value = lines->first[line] + i * lines->step;
    if (lines->torn[line] && lines->torn[line][i * lines->torn_step] & lines->bit)
        return 0;
    return value[-lines->step] - 2 * value[0] + value[lines->step];
}

/* `sums` holds LINES_AT_ONCE for each coefficient. */
static void fit_lines(const line_set *lines, double (*sums)[LINES_AT_ONCE])
{
    const ptrdiff_t step = lines->step, last = lines->length - 1;
    double ahead[LINES_AT_ONCE];
    sums += GHOSTS;
    for (size_t line = 0; line < lines->count; line++) {
        double *low = lines->first[line], *high = low + last * step;
        double low_bend = bend_at(lines, line, 1), high_bend = bend_at(lines, line, last - 1);
        for (ptrdiff_t i = 0; i < GHOSTS; i++, low -= step, high += step) {
            low[-step] = 2 * low[0] - low[step] + low_bend;
            high[step] = 2 * high[0] - high[-step] + high_bend;
        }
        for (ptrdiff_t i = -GHOSTS; i <= 0; i++)
            sums[i][line] = low_bend / (1 - POLE);
        ahead[line] = high_bend;
    }
    for (ptrdiff_t i = 1; i < last; i++)
        for (size_t line = 0; line < lines->count; line++)
            sums[i][line] = bend_at(lines, line, i) + POLE * sums[i - 1][line];
    for (size_t line = 0; line < lines->count; line++) {
        for (ptrdiff_t i = last; i <= last + GHOSTS; i++)
            sums[i][line] = ahead[line] + POLE * sums[i - 1][line];
        /* The backward sum over all that lies beyond, as two geometric series. */
        double settled = ahead[line] / (1 - POLE);
        ahead[line] =
            settled / (1 - POLE) + POLE * (sums[last + GHOSTS][line] - settled) / (1 - POLE * POLE);
    }
    for (ptrdiff_t i = last + GHOSTS; i >= -GHOSTS; i--)
        for (size_t line = 0; line < lines->count; line++) {
            ahead[line] = sums[i][line] + POLE * ahead[line];
            lines->first[line][i * step] += POLE * ahead[line];
        }
}

/* The rows are fitted first, and then every column of coefficients, the ghosts' too. */
static void fit_axis(const lattice_spline *spline, size_t axis, const uint8_t *torn,
                     double (*sums)[LINES_AT_ONCE])
{
    const size_t depth = spline->depth, columns = spline->count[0];
    const size_t total = axis ? lattice_pitch(spline) : spline->count[1] * depth;
    line_set lines = {.length = (ptrdiff_t)spline->count[axis],
                      .step = (ptrdiff_t)(axis ? lattice_pitch(spline) : depth),
                      .torn_step = (ptrdiff_t)(axis ? columns : 1),
                      .bit = 1U << axis};
    for (size_t done = 0; done < total; done += lines.count) {
        lines.count = smaller_size(total - done, LINES_AT_ONCE);
        for (size_t line = 0; line < lines.count; line++) {
            size_t across = (done + line) / depth;
            size_t column = smaller_size(larger_size(across, GHOSTS) - GHOSTS, columns - 1);
            lines.first[line] = (axis ? lattice_at(spline, (ptrdiff_t)across - GHOSTS, 0)
                                      : lattice_at(spline, 0, (ptrdiff_t)across)) +
                                (done + line) % depth;
            lines.torn[line] = torn ? torn + (axis ? column : across * columns) : NULL;
        }
        fit_lines(&lines, sums);
    }
}

bool lattice_spline_fit(const lattice_spline *spline, const uint8_t *torn)
{
    double(*sums)[LINES_AT_ONCE] =
        calloc(larger_size(spline->count[0], spline->count[1]) + 2 * (size_t)GHOSTS, sizeof *sums);
    bool fitted = sums;
    for (size_t axis = 0; fitted && axis < 2; axis++)
        fit_axis(spline, axis, torn, sums);
    free(sums);
    return fitted;
}

/* The first of the four coefficients round a position, and their weights. */
static ptrdiff_t weigh(double position, double weights[4])
{
    double cell = floor(position), f = position - cell, g = 1 - f;
    weights[0] = g * g * g / 6;
    weights[1] = (4 + f * f * (3 * f - 6)) / 6;
    weights[2] = (4 + g * g * (3 * g - 6)) / 6;
    weights[3] = f * f * f / 6;
    return (ptrdiff_t)cell - 1;
}

bool lattice_spline_halve(const lattice_spline *spline, const double start[2], size_t columns,
                          size_t rows, double *values)
{
    const size_t pitch = lattice_pitch(spline);
    double *line = allocate_doubles(pitch), w[4];
    if (!line)
        return false;
    for (size_t row = 0; row < rows; row++, values += columns) {
        const double *c = lattice_at(spline, -GHOSTS, weigh(start[1] + (double)row / 2, w));
#pragma omp simd
        for (size_t i = 0; i < pitch; i++)
            line[i] = w[0] * c[i] + w[1] * c[i + pitch] + w[2] * c[i + 2 * pitch] +
                      w[3] * c[i + 3 * pitch];
        for (size_t half = 0; half < 2; half++) {
            c = line + GHOSTS + weigh(start[0] + (double)half / 2, w);
            for (size_t i = half; i < columns; i += 2, c++)
                values[i] = w[0] * c[0] + w[1] * c[1] + w[2] * c[2] + w[3] * c[3];
        }
    }
    free(line);
    return true;
}
