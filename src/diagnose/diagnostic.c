#include "diagnose/diagnostic.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A metric's score is its distance over the separation, squared. */
static void finish_ltve(const finished_row *row, double *values)
{
    for (size_t i = 0; i < row->count; i++)
        values[i] =
            row->best_scores[i] > 0 ? log(row->best_scores[i]) / (2 * row->format->duration) : NAN;
}

static void finish_with_score(const finished_row *row, double *values)
{
    for (size_t i = 0; i < row->count; i++)
        values[i] = row->best_scores[i] >= 0 ? row->best_scores[i] : NAN;
}

static const diagnostic diagnostics[] = {
    {"ftle", "finite-time Lyapunov exponent", {NULL}, false, finish_ftle},
    {"ltve_l2",
     "local trajectory variation exponent, normalised L2 distance",
     {KERNEL_VARIANTS(score_l2)},
     true,
     finish_ltve},
    {"ltve_frechet",
     "local trajectory variation exponent, Frechet distance",
     {KERNEL_VARIANTS(score_frechet)},
     true,
     finish_ltve},
    {"ltve_hausdorff",
     "local trajectory variation exponent, Hausdorff distance",
     {KERNEL_VARIANTS(score_hausdorff)},
     true,
     finish_ltve},
    {"fsle",
     "finite-size Lyapunov exponent",
     {KERNEL_VARIANTS(score_fsle)},
     false,
     finish_with_score},
};
_Static_assert(COUNT_OF(diagnostics) <= MOST_FIELDS, "raise MOST_FIELDS");

ltve_status diagnostics_find(const char *list, const diagnostic *found[MOST_FIELDS], size_t *count,
                             ltve_error *error)
{
    static const char separators[] = ", \t\r\n";
    const char *names[COUNT_OF(diagnostics)];
    for (size_t i = 0; i < COUNT_OF(diagnostics); i++)
        names[i] = diagnostics[i].name;
    bool taken[COUNT_OF(diagnostics)] = {false};
    *count = 0;
    while (*(list += strspn(list, separators))) {
        char name[64];
        size_t length = strcspn(list, separators), index = 0;
        snprintf(name, sizeof name, "%.*s", (int)smaller_size(length, sizeof name), list);
        TRY(choose_name("field", name, names, COUNT_OF(names), &index, error));
        if (!taken[index])
            found[(*count)++] = &diagnostics[index];
        taken[index] = true;
        list += length;
    }
    return *count ? LTVE_OK : FAIL(error, LTVE_USAGE, "--fields names no field");
}
