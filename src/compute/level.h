/* Instruction sets. Each *.simd.c file is compiled once for every level; a table of its variants,
 * indexed by level, chooses among them at run time. */
#ifndef LTVE_COMPUTE_LEVEL_H
#define LTVE_COMPUTE_LEVEL_H

#include <stddef.h>

#include "base/error.h"
#include "base/sizes.h"

typedef enum { SIMD_SCALAR, SIMD_AVX2, SIMD_AVX512, SIMD_LEVELS } simd_level;

/* Arrays given to kernels are padded to a multiple of this, so kernels have no remainder loops. */
enum { WIDEST_LANES = 8 };

static inline size_t pad_to_lanes(size_t count)
{
    return divide_up(count, WIDEST_LANES) * WIDEST_LANES;
}

/* An odd number of cache lines of doubles: lines this far apart do not compete for cache sets. */
static inline size_t cache_friendly_pitch(size_t count)
{
    return pad_to_lanes(count) | WIDEST_LANES;
}

#ifdef __x86_64__
#define DECLARE_KERNEL(type, name) type name##_scalar, name##_avx2, name##_avx512
#define KERNEL_VARIANTS(name) name##_scalar, name##_avx2, name##_avx512
#else
#define DECLARE_KERNEL(type, name) type name##_scalar
#define KERNEL_VARIANTS(name) name##_scalar, name##_scalar, name##_scalar
#endif

/* The best level that this processor has, capped by the environment variable LTVE_SIMD. */
ltve_status simd_select(simd_level *level, ltve_error *error);
const char *simd_name(simd_level level);

#endif
