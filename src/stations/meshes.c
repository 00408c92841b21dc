#include "stations/meshes.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    track_source base;
    track_source *inner;
} station_source;

seed_mesh station_column(const station_set *set)
{
    return (seed_mesh){0, 0, set->spacing, set->spacing, 1, set->table.count, false};
}

/* Leaves out the seeds beyond the domain, where a full mesh has none either. */
static void trim_to_domain(const station_set *set, double x, double y, track_patch *part)
{
    const seed_mesh *mesh = part->mesh;
    for (size_t i = part->first_column, end = i + part->columns; i < end; i++)
        if (!station_set_covers(set, mesh->west + (double)i * mesh->dx, y)) {
            size_t before = i < set->side / 2;
            part->first_column += before;
            part->positions += before;
            part->status += before;
            part->columns--;
        }
    for (size_t i = part->first_row, end = i + part->rows; i < end; i++)
        if (!station_set_covers(set, x, mesh->south + (double)i * mesh->dy)) {
            size_t before = i < set->side / 2;
            part->first_row += before;
            part->positions += before * patch_row_length(part);
            part->status += before * part->pitch;
            part->rows--;
        }
}

/* `part` is within the station's own mesh. Tracks start at its longitude as it was written. */
static ltve_status fill_station(const station_source *source, size_t index, void **scratch,
                                track_patch part, ltve_error *error)
{
    const station_set *set = source->base.stations;
    size_t middle = set->side / 2;
    double shift = station_shift(set, index), reach = (double)middle * set->spacing;
    double x = set->table.items[index].x + shift, y = set->table.items[index].y;
    const seed_mesh mesh = {x - reach, y - reach, set->spacing, set->spacing,
                            set->side, set->side, false};
    part.mesh = &mesh;
    for (size_t row = 0; row < part.rows; row++)
        memset(part.status + row * part.pitch, STATUS_LAND, part.columns);
    trim_to_domain(set, x, y, &part);
    if (!part.rows || !part.columns)
        return LTVE_OK;
    TRY(source->inner->fill(source->inner, scratch, &part, error));
    for (size_t row = 0; shift != 0 && row < part.rows; row++)
        for (size_t sample = 0; sample < part.samples; sample++)
            for (size_t i = 0; i < part.columns; i++)
                patch_x(&part, row, sample)[i] -= shift;
    return LTVE_OK;
}

/* One station at a time, so that the velocity between distant ones is never needed. */
static ltve_status fill(track_source *self, void **scratch, const track_patch *patch,
                        ltve_error *error)
{
    size_t side = self->stations->side;
    track_patch part = *patch;
    for (size_t done = 0; done < patch->rows; done += part.rows) {
        size_t row = patch->first_row + done;
        part.first_row = row % side;
        part.rows = smaller_size(side - part.first_row, patch->rows - done);
        part.positions = patch_x(patch, done, 0);
        part.status = patch->status + done * patch->pitch;
        TRY(fill_station((const station_source *)self, row / side, scratch, part, error));
    }
    return LTVE_OK;
}

static void close_source(track_source *self)
{
    station_source *source = (station_source *)self;
    source->inner->close(source->inner);
    free(source);
}

ltve_status station_tracks_open(const station_set *set, track_source **tracks, ltve_error *error)
{
    station_source *source = malloc(sizeof *source);
    if (!source)
        return FAIL_MEMORY(error);
    *source = (station_source){**tracks, *tracks};
    source->base.mesh = station_column(set);
    source->base.mesh.columns *= set->side;
    source->base.mesh.rows *= set->side;
    source->base.stations = set;
    source->base.fill = fill;
    source->base.fills_in_parts = false;
    source->base.close = close_source;
    *tracks = &source->base;
    return LTVE_OK;
}

typedef struct {
    size_t side, fields;
    field_sink sink;
} picking;

/* A tile is wider than a station's mesh, so every block has all its columns. */
static ltve_status pick_middles(void *context, const field_block *block, ltve_error *error)
{
    const picking *job = context;
    size_t side = job->side, middle = side / 2;
    size_t first = (block->first_row + middle) / side;
    size_t count = (block->first_row + block->rows + middle) / side - first;
    if (!count)
        return LTVE_OK;
    float *values = calloc((job->fields + 1) * count, sizeof *values);
    if (!values)
        return FAIL_MEMORY(error);
    uint8_t *flags = (uint8_t *)(values + job->fields * count);
    field_block middles = {.columns = 1, .first_row = first, .rows = count, .status = flags};
    for (size_t i = 0; i < count; i++) {
        size_t seed = ((first + i) * side + middle - block->first_row) * side + middle;
        flags[i] = block->status[seed];
        for (size_t field = 0; field < job->fields; field++) {
            middles.values[field] = values + field * count;
            values[field * count + i] = block->values[field][seed];
        }
    }
    ltve_status status = job->sink.accept(job->sink.context, &middles, error);
    free(values);
    return status;
}

ltve_status station_fields_compute(track_source *tracks, const field_plan *plan, row_range rows,
                                   field_sink sink, const execution *how, ltve_error *error)
{
    picking job = {tracks->stations->side, plan->count, sink};
    return fields_compute(tracks, plan, (row_range){rows.first * job.side, rows.count * job.side},
                          (field_sink){pick_middles, &job}, how, error);
}
