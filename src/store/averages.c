#include "store/averages.h"

#include <stdlib.h>

#include "diagnose/statistics.h"

/* The values of particles that were stopped are false, but for the time at which they left. */
enum { LEFT_OUT = STATUS_LEFT_DOMAIN | STATUS_NEIGHBOUR_LEFT_DOMAIN };

/* One field's variables, over a block. */
typedef struct {
    double *means, *deviations;
    float *largest;
    int *counts;
} planes;

static ltve_status add_field(const averager *sums, const field_block *block, size_t field,
                             planes room, ltve_error *error)
{
    void *const stored[STATISTICS] = {room.means, room.deviations, room.largest, room.counts};
    const fields_place *earlier = &sums->earlier;
    for (size_t i = 0; earlier->path && i < STATISTICS; i++)
        TRY(fields_file_get(sums->file, earlier, STATISTICS * field + i, block, stored[i], error));
    const diagnostic *kind = sums->file->layout.plan->fields[field];
    const bool keep_flagged = sums->keep_flagged || kind->path_values == 1U << PATH_EXIT_TIME;
    for (size_t i = 0; i < block->rows * block->columns; i++) {
        statistics seed = {FIELD_FILL, FIELD_FILL, FIELD_FILL, 0};
        if (earlier->path)
            seed = (statistics){room.means[i], room.deviations[i], room.largest[i], room.counts[i]};
        float value = block->values[field][i];
        if (value != FIELD_FILL && (keep_flagged || !(block->status[i] & LEFT_OUT)))
            seed = statistics_add(seed, value, kind->mean_kind);
        room.means[i] = seed.mean;
        room.deviations[i] = seed.deviation;
        room.largest[i] = seed.largest;
        room.counts[i] = seed.count;
    }
    for (size_t i = 0; i < STATISTICS; i++)
        TRY(fields_file_put(sums->file, STATISTICS * field + i, block, stored[i], error));
    return LTVE_OK;
}

/* A flag stays only while every window has it. */
static ltve_status add_status(const averager *sums, const field_block *block, uint8_t *flags,
                              ltve_error *error)
{
    size_t status = sums->file->count - 1;
    if (!sums->earlier.path)
        return fields_file_put(sums->file, status, block, block->status, error);
    TRY(fields_file_get(sums->file, &sums->earlier, status, block, flags, error));
    for (size_t i = 0; i < block->rows * block->columns; i++)
        flags[i] &= block->status[i];
    return fields_file_put(sums->file, status, block, flags, error);
}

static ltve_status add_block(void *context, const field_block *block, ltve_error *error)
{
    const averager *sums = context;
    size_t seeds = block->rows * block->columns;
    planes room = {calloc(seeds, sizeof(double)), calloc(seeds, sizeof(double)),
                   calloc(seeds, sizeof(float)), calloc(seeds, sizeof(int))};
    uint8_t *flags = calloc(seeds, 1);
    ltve_status status = room.means && room.deviations && room.largest && room.counts && flags
                             ? add_status(sums, block, flags, error)
                             : FAIL_MEMORY(error);
    for (size_t field = 0; status == LTVE_OK && field < sums->file->layout.plan->count; field++)
        status = add_field(sums, block, field, room, error);
    free(room.means);
    free(room.deviations);
    free(room.largest);
    free(room.counts);
    free(flags);
    return status;
}

field_sink averager_sink(averager *sums)
{
    return (field_sink){add_block, sums};
}
