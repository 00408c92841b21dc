/* Vectors of doubles for *.simd.c files: all that differs between instruction sets is here. The
 * portable form has two lanes, which compilers map to SSE2 or NEON. */
#ifndef LTVE_COMPUTE_VECTOR_H
#define LTVE_COMPUTE_VECTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "compute/level.h"

#if defined(SIMD_LEVEL_avx512) || defined(SIMD_LEVEL_avx2)
#include <immintrin.h>
#elif defined(__x86_64__)
#include <emmintrin.h>
#endif

#if defined(SIMD_LEVEL_avx512)
#define LANES 8
#define INTRINSIC(name) _mm512_##name##_pd
#elif defined(SIMD_LEVEL_avx2)
#define LANES 4
#define INTRINSIC(name) _mm256_##name##_pd
#else
#define LANES 2
#ifdef __x86_64__
#define INTRINSIC(name) _mm_##name##_pd
#endif
#endif

/* The name of this level's variant of a kernel. */
#define KERNEL(name) KERNEL_AT(name, SIMD_LEVEL)
#define KERNEL_AT(name, level) KERNEL_JOINED(name, level)
#define KERNEL_JOINED(name, level) name##_##level

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

/* A processor looks only some fifty operations ahead, so a long chain of results leaves it idle
 * unless others are interleaved with it. Kernels write them so, and this keeps the compiler from
 * pulling them apart again: marked values are found in the order of their marks. */
#if LANES > 2
#define IN_TURN(value) __asm__ volatile("" : "+v"(value))
#else
#define IN_TURN(value) (void)(value)
#endif
#define EACH(index, count) UNROLLED for (size_t index = 0; (index) < (count); (index)++)

typedef double vec __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t vec_bits __attribute__((vector_size(LANES * sizeof(double))));

/* Adding this leaves a number below 2^51 rounded to a whole one, in the lowest bits. */
#define ROUNDING_SHIFT 0x1.8p52

INLINE vec vec_load(const double *from)
{
    vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void vec_store(double *to, vec value)
{
    memcpy(to, &value, sizeof value);
}

INLINE vec vec_all(double value)
{
    return value - (vec){0};
}

/* a * b + c, fused where the processor can. */
INLINE vec vec_fma(vec a, vec b, vec c)
{
#if LANES > 2
    return INTRINSIC(fmadd)(a, b, c);
#else
    return a * b + c;
#endif
}

/* In each lane: a < b ? yes : no. */
INLINE vec vec_if_less(vec a, vec b, vec yes, vec no)
{
#if LANES == 8
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ), no, yes);
#elif LANES == 4
    return _mm256_blendv_pd(no, yes, _mm256_cmp_pd(a, b, _CMP_LT_OQ));
#else
    vec_bits less = (vec_bits)(a < b);
    return (vec)((less & (vec_bits)yes) | (~less & (vec_bits)no));
#endif
}

/* One bit for each lane in which a < b. */
INLINE unsigned vec_lanes_less(vec a, vec b)
{
#if LANES == 8
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif defined(INTRINSIC)
    return (unsigned)INTRINSIC(movemask)((vec)(a < b));
#else
    return (unsigned)(a[0] < b[0]) | (unsigned)(a[1] < b[1]) << 1;
#endif
}

/* vec_min and vec_max give b where either is NaN. */
INLINE vec vec_min(vec a, vec b)
{
#ifdef INTRINSIC
    return INTRINSIC(min)(a, b);
#else
    return vec_if_less(a, b, a, b);
#endif
}

INLINE vec vec_max(vec a, vec b)
{
#ifdef INTRINSIC
    return INTRINSIC(max)(a, b);
#else
    return vec_if_less(b, a, a, b);
#endif
}

/* NaN becomes `low`, so the result is always safe as an index. */
INLINE vec vec_clamp(vec value, double low, double high)
{
    return vec_min(vec_max(value, vec_all(low)), vec_all(high));
}

INLINE vec vec_round(vec value)
{
    return (value + ROUNDING_SHIFT) - ROUNDING_SHIFT;
}

/* Whole numbers from 0 to 2^32 - 1 with ROUNDING_SHIFT added, whose low words are then integers. */
typedef union {
    vec shifted;
    uint32_t words[LANES][2];
} vec_indices;

INLINE size_t vec_index(const vec_indices *indices, size_t lane)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.UndefReturn): it loses track in a union */
    return indices->words[lane][__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__];
}

/* One lane's value in every lane. A 64-byte broadcast from memory would compete with the loads
 * that its callers are short of, so AVX-512 takes it from a register. */
INLINE vec vec_spread(const vec *values, size_t lane)
{
#if LANES == 8
    return _mm512_permutexvar_pd(_mm512_set1_epi64((long long)lane), *values);
#else
    return vec_all(((const double *)values)[lane]);
#endif
}

INLINE vec vec_sqrt(vec value)
{
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(value);
#else
    return (vec){__builtin_sqrt(value[0]), __builtin_sqrt(value[1])};
#endif
}

INLINE double vec_least(vec value)
{
#if LANES == 8
    return _mm512_reduce_min_pd(value);
#else
    double least = value[0];
    UNROLLED for (int lane = 1; lane < LANES; lane++) least =
        value[lane] < least ? value[lane] : least;
    return least;
#endif
}

INLINE double vec_greatest(vec value)
{
    return -vec_least(-value);
}

/* Exchanges the rows and columns of a square of LANES vectors. */
INLINE void vec_transpose(vec square[LANES])
{
#if LANES == 2
    vec first = {square[0][0], square[1][0]}, second = {square[0][1], square[1][1]};
    square[0] = first;
    square[1] = second;
#else
    vec pairs[LANES];
    UNROLLED for (int i = 0; i < LANES; i += 2)
    {
        pairs[i] = INTRINSIC(unpacklo)(square[i], square[i + 1]);
        pairs[i + 1] = INTRINSIC(unpackhi)(square[i], square[i + 1]);
    }
    UNROLLED for (int i = 0; i < 2; i++)
    {
#if LANES == 4
        square[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        square[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
#else
        vec even_low = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        vec odd_low = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
        vec even_high = _mm512_shuffle_f64x2(pairs[i + 4], pairs[i + 6], 0x88);
        vec odd_high = _mm512_shuffle_f64x2(pairs[i + 4], pairs[i + 6], 0xdd);
        square[i] = _mm512_shuffle_f64x2(even_low, even_high, 0x88);
        square[i + 2] = _mm512_shuffle_f64x2(odd_low, odd_high, 0x88);
        square[i + 4] = _mm512_shuffle_f64x2(even_low, even_high, 0xdd);
        square[i + 6] = _mm512_shuffle_f64x2(odd_low, odd_high, 0xdd);
#endif
    }
#endif
}

#endif
