#include "api/memory_fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/resources.h"

_Static_assert((int)LTVE_ON_LAND == STATUS_LAND && (int)LTVE_LEFT_DOMAIN == STATUS_LEFT_DOMAIN &&
                   (int)LTVE_TOUCHED_LAND == STATUS_TOUCHED_LAND &&
                   (int)LTVE_NEIGHBOUR_LEFT_DOMAIN == STATUS_NEIGHBOUR_LEFT_DOMAIN &&
                   (int)LTVE_NEIGHBOUR_TOUCHED_LAND == STATUS_NEIGHBOUR_TOUCHED_LAND &&
                   (int)LTVE_MET_GAP == STATUS_MET_GAP && (int)LTVE_OFF_GRID == STATUS_OFF_GRID,
               "the public status bits are the stored ones");

struct ltve_fields {
    size_t columns, rows;
    field_plan plan;
    double *axes;  /* x, then y */
    float *values; /* [field][row][column] */
    unsigned char *status;
};

ltve_status memory_fields_create(const seed_mesh *mesh, const field_plan *plan,
                                 ltve_fields **fields, ltve_error *error)
{
    size_t seeds = mesh->columns * mesh->rows;
    TRY(require_memory((double)seeds * (double)(plan->count * sizeof(float) + 1),
                       "keeping the fields", "write them to a file", error));
    ltve_fields *kept = *fields = malloc(sizeof *kept);
    if (!kept)
        return FAIL_MEMORY(error);
    *kept = (ltve_fields){mesh->columns,
                          mesh->rows,
                          *plan,
                          calloc(mesh->columns + mesh->rows, sizeof(double)),
                          calloc(seeds, plan->count * sizeof(float)),
                          calloc(seeds, 1)};
    if (!kept->axes || !kept->values || !kept->status)
        return FAIL_MEMORY(error);
    for (size_t column = 0; column < mesh->columns; column++)
        kept->axes[column] = mesh->west + (double)column * mesh->dx;
    for (size_t row = 0; row < mesh->rows; row++)
        kept->axes[mesh->columns + row] = mesh->south + (double)row * mesh->dy;
    return LTVE_OK;
}

static ltve_status keep_block(void *context, const field_block *block, ltve_error *error)
{
    (void)error;
    ltve_fields *fields = context;
    for (size_t row = 0; row < block->rows; row++) {
        size_t from = row * block->columns,
               to = (block->first_row + row) * fields->columns + block->first_column;
        memcpy(fields->status + to, block->status + from, block->columns);
        for (size_t field = 0; field < fields->plan.count; field++) {
            const float *values = block->values[field] + from;
            float *kept = fields->values + field * fields->rows * fields->columns + to;
            for (size_t i = 0; i < block->columns; i++)
                kept[i] = values[i] == FIELD_FILL ? NAN : values[i];
        }
    }
    return LTVE_OK;
}

field_sink memory_fields_sink(ltve_fields *fields)
{
    return (field_sink){keep_block, fields};
}

size_t ltve_fields_columns(const ltve_fields *fields)
{
    return fields->columns;
}

size_t ltve_fields_rows(const ltve_fields *fields)
{
    return fields->rows;
}

const double *ltve_fields_x(const ltve_fields *fields)
{
    return fields->axes;
}

const double *ltve_fields_y(const ltve_fields *fields)
{
    return fields->axes + fields->columns;
}

const unsigned char *ltve_fields_status(const ltve_fields *fields)
{
    return fields->status;
}

const float *ltve_fields_values(const ltve_fields *fields, const char *name)
{
    for (size_t field = 0; name && field < fields->plan.count; field++)
        if (strcasecmp(name, fields->plan.fields[field]->name) == 0)
            return fields->values + field * fields->rows * fields->columns;
    return NULL;
}

void ltve_fields_free(ltve_fields *fields)
{
    if (!fields)
        return;
    free(fields->axes);
    free(fields->values);
    free(fields->status);
    free(fields);
}
