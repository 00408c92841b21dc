#include "flow/analytic/formula.h"

#include <stdlib.h>

#define PLAIN_NUMBERS .system = {SPACE_UNITLESS, CALENDAR_NONE}

/* The settings are those of Tsai and Leung, section 4, which gives no steps. */
static const flow_formula formulas[] = {
    {"circular", PLAIN_NUMBERS, .rates = {KERNEL_VARIANTS(circular_rates)},
     .region = {-2, 2, -2, 2}, .spacing = 4.0 / 399, .duration = 1, .step = 0.002},
    {"standing-wave", PLAIN_NUMBERS, .rates = {KERNEL_VARIANTS(standing_wave_rates)},
     .region = {-3, 3, -3, 3}, .spacing = 6.0 / 299, .duration = 1, .step = 0.0004},
    {"double-gyre", PLAIN_NUMBERS, .rates = {KERNEL_VARIANTS(double_gyre_rates)},
     .region = {0, 2, 0, 1}, .spacing = 1.0 / 249, .duration = 15, .step = 0.08},
    {"artificial-ridge", PLAIN_NUMBERS, .rates = {KERNEL_VARIANTS(artificial_ridge_rates)},
     .region = {-6, 6, -6, 6}, .spacing = 12.0 / 599, .duration = 5, .step = 0.005,
     .stops_at_region = true},
};

ltve_status formula_find(const char *name, const flow_formula **found, ltve_error *error)
{
    const char *names[COUNT_OF(formulas)];
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        names[i] = formulas[i].name;
    size_t index = 0;
    TRY(choose_name("flow", name, names, COUNT_OF(formulas), &index, error));
    *found = &formulas[index];
    return LTVE_OK;
}

typedef struct {
    flow base;
    formula_kernel *rates;
    void *context;
} formula_flow;

static ltve_status formula_rates(const flow *self, void **scratch, const point_batch *batch,
                                 ltve_error *error)
{
    (void)scratch;
    const formula_flow *field = (const formula_flow *)self;
    return field->rates(field->context, batch, error);
}

static void close_flow(flow *self)
{
    free(self);
}

ltve_status formula_flow_open(const flow_formula *formula, box domain, simd_level level,
                              flow **opened, ltve_error *error)
{
    formula_flow *field = malloc(sizeof *field);
    if (!field)
        return FAIL_MEMORY(error);
    *field = (formula_flow){{.system = formula->system,
                             .domain = domain,
                             .walls = domain,
                             .rates = formula_rates,
                             .close = close_flow},
                            formula->rates[level],
                            formula->context};
    *opened = &field->base;
    return LTVE_OK;
}
