/* Vectors of floats for *.simd.c files. One holds as many numbers as two vectors of doubles. */
#ifndef LTVE_COMPUTE_FLOATS_H
#define LTVE_COMPUTE_FLOATS_H

#include "compute/vector.h"

enum { FLOAT_LANES = 2 * LANES };

typedef float floats __attribute__((vector_size(sizeof(vec))));
typedef int32_t words __attribute__((vector_size(sizeof(vec))));

#if LANES == 8
#define FLOAT_INTRINSIC(name) _mm512_##name##_ps
#elif LANES == 4
#define FLOAT_INTRINSIC(name) _mm256_##name##_ps
#elif defined(INTRINSIC)
#define FLOAT_INTRINSIC(name) _mm_##name##_ps
#endif

INLINE floats floats_load(const float *from)
{
    floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* For a value with several uses, which the compiler would otherwise load for each. */
INLINE floats floats_load_once(const float *from)
{
    floats value = floats_load(from);
    IN_TURN(value);
    return value;
}

INLINE void floats_store(float *to, floats value)
{
    memcpy(to, &value, sizeof value);
}

INLINE floats floats_all(float value)
{
    return value - (floats){0};
}

/* a * b + c, fused where the processor can. */
INLINE floats floats_fma(floats a, floats b, floats c)
{
#if LANES > 2
    return FLOAT_INTRINSIC(fmadd)(a, b, c);
#else
    return a * b + c;
#endif
}

/* c - a * b, likewise. */
INLINE floats floats_less_product(floats c, floats a, floats b)
{
#if LANES > 2
    return FLOAT_INTRINSIC(fnmadd)(a, b, c);
#else
    return c - a * b;
#endif
}

INLINE floats floats_abs(floats value)
{
    return (floats)((words)value & INT32_MAX);
}

/* For numbers, not NaN. */
INLINE floats floats_min(floats a, floats b)
{
#ifdef FLOAT_INTRINSIC
    return FLOAT_INTRINSIC(min)(a, b);
#else
    return (floats)(((a < b) & (words)a) | (~(a < b) & (words)b));
#endif
}

INLINE floats floats_max(floats a, floats b)
{
#ifdef FLOAT_INTRINSIC
    return FLOAT_INTRINSIC(max)(a, b);
#else
    return -floats_min(-a, -b);
#endif
}

INLINE floats floats_round(floats value)
{
    return (value + 0x1.8p23F) - 0x1.8p23F;
}

/* One bit for each lane in which a < b. */
INLINE unsigned floats_lanes_less(floats a, floats b)
{
#if LANES == 8
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif defined(INTRINSIC)
    return (unsigned)FLOAT_INTRINSIC(movemask)((floats)(a < b));
#else
    return (unsigned)((a[0] < b[0]) | (a[1] < b[1]) << 1 | (a[2] < b[2]) << 2 | (a[3] < b[3]) << 3);
#endif
}

typedef struct {
    vec low, high;
} vec_halves;

INLINE floats floats_narrow(vec_halves wide)
{
#if LANES == 8
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(wide.low)),
                              _mm512_cvtpd_ps(wide.high), 1);
#elif LANES == 4
    return _mm256_set_m128(_mm256_cvtpd_ps(wide.high), _mm256_cvtpd_ps(wide.low));
#elif defined(INTRINSIC)
    return _mm_movelh_ps(_mm_cvtpd_ps(wide.low), _mm_cvtpd_ps(wide.high));
#else
    return (floats){(float)wide.low[0], (float)wide.low[1], (float)wide.high[0],
                    (float)wide.high[1]};
#endif
}

INLINE vec_halves floats_widen(floats value)
{
#if LANES == 8
    return (vec_halves){_mm512_cvtps_pd(_mm512_castps512_ps256(value)),
                        _mm512_cvtps_pd(_mm512_extractf32x8_ps(value, 1))};
#elif LANES == 4
    return (vec_halves){_mm256_cvtps_pd(_mm256_castps256_ps128(value)),
                        _mm256_cvtps_pd(_mm256_extractf128_ps(value, 1))};
#else
    return (vec_halves){{value[0], value[1]}, {value[2], value[3]}};
#endif
}

/* The low or the high 32 bits of each double. */
INLINE words halves_words(vec_halves values, bool high)
{
#if LANES == 8
    const words places = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    return (words)_mm512_permutex2var_ps((floats)values.low, (__m512i)(places + (int)high),
                                         (floats)values.high);
#elif LANES == 4
    floats first = (floats)values.low, second = (floats)values.high;
    floats mixed =
        high ? _mm256_shuffle_ps(first, second, 0xdd) : _mm256_shuffle_ps(first, second, 0x88);
    return (words)_mm256_permute4x64_pd((vec)mixed, 0xd8);
#else
    vec_bits first = (vec_bits)values.low >> (high ? 32 : 0),
             second = (vec_bits)values.high >> (high ? 32 : 0);
    return (words){(int32_t)first[0], (int32_t)first[1], (int32_t)second[0], (int32_t)second[1]};
#endif
}

/* For code that serves either precision, in which a `vec` holds floats if `single`. */
INLINE vec either_all(bool single, double value)
{
    return single ? (vec)floats_all((float)value) : vec_all(value);
}

INLINE vec either_fma(bool single, vec weight, const void *values, vec sum)
{
    return single ? (vec)floats_fma((floats)weight, floats_load(values), (floats)sum)
                  : vec_fma(weight, vec_load(values), sum);
}

/* Arrays of doubles are padded to WIDEST_LANES, which may leave half a vector of floats at the
 * end. The high half then repeats the low one. */
INLINE size_t high_half(size_t first, size_t count)
{
    bool whole = FLOAT_LANES <= (int)WIDEST_LANES ||
                 (__builtin_constant_p(count) && count % FLOAT_LANES == 0);
    return whole || first + LANES < count ? first + LANES : first;
}

INLINE vec_halves halves_load(const double *array, size_t first, size_t count)
{
    return (vec_halves){vec_load(array + first), vec_load(array + high_half(first, count))};
}

INLINE void halves_store(double *array, size_t first, size_t count, vec_halves values)
{
    vec_store(array + high_half(first, count), values.high);
    vec_store(array + first, values.low);
}

/* Eight vectors hold a run of eight floats for each lane. Vector i has the run of lane i, and with
 * AVX-512 that of lane i + 8 too; on the portable path it has half the run of lane i % 4. */

/* Vector i, where each lane's run begins at its offset from `base`. */
INLINE floats runs_load(const float *base, const uint32_t *offsets, size_t i)
{
#if LANES == 8
    return _mm512_mask_broadcast_f32x8(_mm512_broadcast_f32x8(_mm256_loadu_ps(base + offsets[i])),
                                       0xff00, _mm256_loadu_ps(base + offsets[i + 8]));
#else
    return floats_load(base + offsets[i % FLOAT_LANES] + i / FLOAT_LANES * FLOAT_LANES);
#endif
}

/* Vector i, where each lane's run repeats that lane's value. */
INLINE floats runs_spread(const floats *values, size_t i)
{
#if LANES == 8
    int low = (int)i, high = low + 8;
    return _mm512_permutexvar_ps(_mm512_setr_epi32(low, low, low, low, low, low, low, low, high,
                                                   high, high, high, high, high, high, high),
                                 *values);
#else
    return floats_all(((const float *)values)[i % FLOAT_LANES]);
#endif
}

/* Exchanges rows and columns within each 128 bits of four vectors. */
INLINE void floats_transpose_fours(floats rows[4])
{
#ifdef FLOAT_INTRINSIC
    floats low[] = {FLOAT_INTRINSIC(unpacklo)(rows[0], rows[1]),
                    FLOAT_INTRINSIC(unpacklo)(rows[2], rows[3])};
    floats high[] = {FLOAT_INTRINSIC(unpackhi)(rows[0], rows[1]),
                     FLOAT_INTRINSIC(unpackhi)(rows[2], rows[3])};
    rows[0] = FLOAT_INTRINSIC(shuffle)(low[0], low[1], 0x44);
    rows[1] = FLOAT_INTRINSIC(shuffle)(low[0], low[1], 0xee);
    rows[2] = FLOAT_INTRINSIC(shuffle)(high[0], high[1], 0x44);
    rows[3] = FLOAT_INTRINSIC(shuffle)(high[0], high[1], 0xee);
#else
    const floats before[] = {rows[0], rows[1], rows[2], rows[3]};
    UNROLLED for (int i = 0; i < 4; i++) rows[i] =
        (floats){before[0][i], before[1][i], before[2][i], before[3][i]};
#endif
}

INLINE words words_min(words a, words b)
{
#if LANES == 8
    return (words)_mm512_min_epi32((__m512i)a, (__m512i)b);
#elif LANES == 4
    return (words)_mm256_min_epi32((__m256i)a, (__m256i)b);
#else
    return ((a < b) & a) | (~(a < b) & b);
#endif
}

INLINE words words_max(words a, words b)
{
#if LANES == 8
    return (words)_mm512_max_epi32((__m512i)a, (__m512i)b);
#elif LANES == 4
    return (words)_mm256_max_epi32((__m256i)a, (__m256i)b);
#else
    return ((a > b) & a) | (~(a > b) & b);
#endif
}

/* The least lane of each of four vectors. */
INLINE void words_least_of_four(const words values[4], int32_t least[4])
{
    floats mixed[] = {(floats)values[0], (floats)values[1], (floats)values[2], (floats)values[3]};
    floats_transpose_fours(mixed);
    words all = words_min(words_min((words)mixed[0], (words)mixed[1]),
                          words_min((words)mixed[2], (words)mixed[3]));
#if LANES == 8
    all = words_min(all, (words)_mm512_shuffle_i32x4((__m512i)all, (__m512i)all, 0x4e));
    all = words_min(all, (words)_mm512_shuffle_i32x4((__m512i)all, (__m512i)all, 0xb1));
#elif LANES == 4
    all = words_min(all, (words)_mm256_permute2x128_si256((__m256i)all, (__m256i)all, 1));
#endif
    memcpy(least, &all, 4 * sizeof *least);
}

/* Afterwards, vector i has the ith float of every lane's run, in that lane. */
INLINE void runs_transpose(floats runs[8])
{
    floats_transpose_fours(runs);
    floats_transpose_fours(runs + 4);
#if LANES > 2
    UNROLLED for (int i = 0; i < 4; i++)
    {
        vec first = (vec)runs[i], second = (vec)runs[i + 4];
#if LANES == 4
        runs[i] = (floats)_mm256_permute2f128_pd(first, second, 0x20);
        runs[i + 4] = (floats)_mm256_permute2f128_pd(first, second, 0x31);
#else
        runs[i] = (floats)_mm512_permutex2var_pd(first, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13),
                                                 second);
        runs[i + 4] = (floats)_mm512_permutex2var_pd(
            first, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), second);
#endif
    }
#endif
}

#endif
