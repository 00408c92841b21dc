/* Arithmetic on counts. */
#ifndef LTVE_BASE_SIZES_H
#define LTVE_BASE_SIZES_H

#include <stddef.h>

static inline size_t smaller_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t larger_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t divide_up(size_t total, size_t part)
{
    return (total + part - 1) / part;
}

#endif
