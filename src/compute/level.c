#include "compute/level.h"

#include <stdlib.h>

#include "base/text.h"

static const char *const names[SIMD_LEVELS] = {"scalar", "avx2", "avx512"};

static simd_level best_supported(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return SIMD_SCALAR;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return SIMD_AVX512;
    return SIMD_AVX2;
#else
    return SIMD_SCALAR;
#endif
}

ltve_status simd_select(simd_level *level, ltve_error *error)
{
    const char *cap = getenv("LTVE_SIMD");
    size_t allowed = SIMD_AVX512;
    if (cap && *cap)
        TRY(choose_name("LTVE_SIMD level", cap, names, SIMD_LEVELS, &allowed, error));
    *level = best_supported() < allowed ? best_supported() : (simd_level)allowed;
    return LTVE_OK;
}

const char *simd_name(simd_level level)
{
    return names[level];
}
