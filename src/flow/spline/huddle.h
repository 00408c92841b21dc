/* Summing the coefficients of points that huddle in a few cells, as most neighbouring particles do.
 *
 * One AVX-512 register then holds a row of all that they need, and each lane picks its own from
 * it. That takes half the work of loading for each point, and gives the same sums. */
#ifndef LTVE_FLOW_SPLINE_HUDDLE_H
#define LTVE_FLOW_SPLINE_HUDDLE_H

#include "compute/floats.h"
#include "flow/flow.h"

enum { HUDDLE_COLUMNS = 5, HUDDLE_ROWS = 4, MOST_HUDDLE_CELLS = 1 << 16 /* along an axis */ };

/* A cell is packed in a word: its row in the high half, and its column in the low. */
typedef struct {
    words cells[BATCH_POINTS / FLOAT_LANES];
    words corners; /* word 2 i has the least row and column in vector i */
} huddles;

#if LANES == 8

/* Each round halves the lanes that are left of every vector. */
INLINE void find_corners(huddles *all)
{
    __m512i four[4], two[2];
    EACH (i, 4) {
        __m512i a = (__m512i)all->cells[2 * i], b = (__m512i)all->cells[2 * i + 1];
        four[i] = _mm512_min_epu16(_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
    }
    EACH (i, 2)
        two[i] = _mm512_min_epu16(_mm512_shuffle_i32x4(four[2 * i], four[2 * i + 1], 0x88),
                                  _mm512_shuffle_i32x4(four[2 * i], four[2 * i + 1], 0xdd));
    __m512i one = _mm512_min_epu16(_mm512_shuffle_i32x4(two[0], two[1], 0x88),
                                   _mm512_shuffle_i32x4(two[0], two[1], 0xdd));
    all->corners = (words)_mm512_min_epu16(one, _mm512_srli_epi64(one, 32));
}

/* Moves the weights of the chosen lanes up by some rows. */
INLINE void raise_weights(floats *weights, size_t count, size_t rows, __mmask16 chosen)
{
    UNROLLED for (size_t row = count + rows; row-- > 0;) weights[row] =
        row >= count  ? _mm512_maskz_mov_ps(chosen, weights[row - rows])
        : row >= rows ? _mm512_mask_mov_ps(weights[row], chosen, weights[row - rows])
                      : _mm512_mask_xor_ps(weights[row], chosen, weights[row], weights[row]);
}

INLINE void add_row(const float *row, const words picks[8], floats weight, bool first,
                    floats sums[8])
{
    const floats table = floats_load_once(row);
    EACH (i, 8) {
        floats picked = _mm512_permutexvar_ps((__m512i)picks[i], table);
        sums[i] = first ? picked * weight : floats_fma(picked, weight, sums[i]);
        IN_TURN(sums[i]);
    }
}

/* Sums vector i along y, for u and v at four columns. False if its points lie too far apart. */
INLINE bool sum_huddle(const huddles *all, size_t i, const float *coefficients, size_t pitch,
                       const floats y_weights[4], floats sums[8])
{
    const uint32_t corner = ((const uint32_t *)&all->corners)[2 * i];
    const __m512i within = (__m512i)(all->cells[i] - (int32_t)corner);
    if (_mm512_cmpgt_epu16_mask(within,
                                _mm512_set1_epi32((HUDDLE_ROWS - 1) << 16 | (HUDDLE_COLUMNS - 1))))
        return false;
    const __mmask16 one_up = _mm512_test_epi32_mask(within, _mm512_set1_epi32(1 << 16)),
                    two_up = _mm512_test_epi32_mask(within, _mm512_set1_epi32(2 << 16));
    floats weights[HUDDLE_ROWS + 3] = {y_weights[0], y_weights[1], y_weights[2], y_weights[3]};
    raise_weights(weights, 4, 1, one_up);
    raise_weights(weights, 5, 2, two_up);
    words picks[8] = {(words)within + (words)within};
    EACH (term, 7)
        picks[term + 1] = picks[term] + 1;
    const float *first = coefficients + (corner >> 16) * pitch + 2 * (size_t)(corner & 0xffff);
    EACH (row, 4)
        add_row(first + row * pitch, picks, weights[row], row == 0, sums);
    if (!(one_up | two_up))
        return true;
    add_row(first + 4 * pitch, picks, weights[4], false, sums);
    if (!two_up)
        return true;
    add_row(first + 5 * pitch, picks, weights[5], false, sums);
    if (one_up & two_up)
        add_row(first + 6 * pitch, picks, weights[6], false, sums);
    return true;
}

#else /* narrower registers hold too little of a row */
#define find_corners(all) (void)0
#define sum_huddle(...) false
#endif

#endif
