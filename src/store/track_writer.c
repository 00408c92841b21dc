#include "store/track_file.h"

#include <math.h>
#include <stdio.h>

#include "diagnose/diagnostic.h"
#include "netcdf/access.h"
#include "store/station_axis.h"

enum { VALUE_BLOCK = 8192 };

typedef struct {
    output_file output;
    const track_source *source;
    seed_tally *tally;
    int positions[2], status, time, numbers, path_values[PATH_VALUES];
} track_writer;

double track_file_bytes(const seed_mesh *mesh, size_t samples)
{
    return (double)mesh->columns * (double)mesh->rows *
           (2.0 * (double)samples * sizeof(double) + 5);
}

void describe_tracks(const track_source *source, metadata *attributes)
{
    const seed_mesh *mesh = &source->mesh;
    bool dated = source->system.calendar != CALENDAR_NONE;
    metadata_set_numbers(attributes, "seed_origin", (const double[]){mesh->west, mesh->south}, 2);
    metadata_set_numbers(attributes, "spacing", (const double[]){mesh->dx, mesh->dy}, 2);
    metadata_set_number(attributes, "seed_columns", (double)mesh->columns);
    metadata_set_number(attributes, "seed_rows", (double)mesh->rows);
    metadata_set_number(attributes, "seeds_wrap", mesh->wraps);
    metadata_set_number(attributes, "samples", (double)source->samples);
    metadata_set_text(attributes, "start", label_time(source->system.calendar, source->start).text);
    metadata_set_number(attributes, "start_time", source->start);
    metadata_set_number(attributes, "duration", source->duration);
    metadata_set_text(attributes, "time_unit", dated ? "s" : "1");
}

const char *stored_path_name(path_value value)
{
    return value == PATH_TRIPLET_STATUS ? "triplet_status" : diagnostic_of_path(value)->name;
}

static void define_path_value(track_writer *writer, path_value value, int dim)
{
    output_file *output = &writer->output;
    const diagnostic *field = diagnostic_of_path(value);
    const double fill = NC_FILL_DOUBLE;
    int varid = writer->path_values[value] =
        output_variable(output, stored_path_name(value), NC_DOUBLE, 1, &dim,
                        field ? field->long_name : "the flags of status that go with fsle_max");
    output_text(output, varid, "units",
                field ? diagnostic_units(field, writer->source->system) : "1");
    output_check(output, nc_put_att_double(output->ncid, varid, "_FillValue", NC_DOUBLE, 1, &fill));
}

static void define_variables(track_writer *writer)
{
    output_file *output = &writer->output;
    const track_source *source = writer->source;
    space_kind space = source->system.space;
    const double fill = NC_FILL_DOUBLE;
    const int dims[] = {
        output_dimension(output, "trajectory", source->mesh.columns * source->mesh.rows),
        output_dimension(output, "obs", source->samples)};
    output_text(output, NC_GLOBAL, "featureType", "trajectory");
    writer->numbers =
        output_variable(output, "trajectory", NC_INT, 1, dims,
                        source->stations ? "place in the table of stations"
                                         : "row * seed_columns + column, from the south-west");
    if (source->stations)
        output_station_names(output, source->stations, (row_range){0, source->mesh.rows}, dims[0],
                             "trajectory_id");
    else
        output_text(output, writer->numbers, "cf_role", "trajectory_id");
    output_text(output, writer->numbers, "units", "1");
    writer->time = output_time(output, source->system.calendar,
                               fmin(source->start, source->start + source->duration), "seconds",
                               dims[1], "time");
    for (int axis = 0; axis < 2; axis++) {
        writer->positions[axis] = output_position(output, space, axis, 2, dims);
        output_check(output, nc_put_att_double(output->ncid, writer->positions[axis], "_FillValue",
                                               NC_DOUBLE, 1, &fill));
    }
    writer->status = output_flags(output, STATUS_OF_TRACKS, 1, dims);
    for (path_value value = 0; value < PATH_VALUES; value++)
        if (source->path_values >> value & 1)
            define_path_value(writer, value, dims[0]);
    /* CF finds a variable's coordinates here; naming them makes xarray and Panoply see them. */
    char names[48];
    snprintf(names, sizeof names, "time %s %s%s", position_name(space, 1), position_name(space, 0),
             source->stations ? " " STATION_NAMES : "");
    output_text(output, NC_GLOBAL, "coordinates", names);
}

static ltve_status write_axes(track_writer *writer, ltve_error *error)
{
    const track_source *source = writer->source;
    double block[VALUE_BLOCK];
    for (size_t first = 0; first < source->samples; first += VALUE_BLOCK) {
        size_t count = smaller_size(source->samples - first, VALUE_BLOCK);
        for (size_t i = 0; i < count; i++)
            block[i] =
                source->start + source->duration * ((double)stored_sample(source, first + i) /
                                                    (double)(source->samples - 1));
        TRY(output_put(&writer->output, writer->time, &first, &count, NC_DOUBLE, block, error));
    }
    size_t seeds = source->mesh.columns * source->mesh.rows;
    for (size_t first = 0; first < seeds; first += VALUE_BLOCK) {
        size_t count = smaller_size(seeds - first, VALUE_BLOCK);
        for (size_t i = 0; i < count; i++)
            block[i] = (double)(first + i);
        TRY(output_put(&writer->output, writer->numbers, &first, &count, NC_DOUBLE, block, error));
    }
    return LTVE_OK;
}

static size_t room_needed(void *context, const track_patch *largest)
{
    (void)context;
    return largest->columns * largest->samples;
}

static ltve_status write_path_values(track_writer *writer, const track_tile *tile, size_t row,
                                     size_t first, double *room, ltve_error *error)
{
    const uint8_t *status = tile->patch.status + row * tile->patch.pitch;
    for (path_value value = 0; value < PATH_VALUES; value++) {
        if (!(writer->source->path_values >> value & 1))
            continue;
        const double *line = patch_path(&tile->patch, row, value);
        for (size_t i = 0; i < tile->columns; i++)
            room[i] = status[i] & STATUS_LAND || isnan(line[i]) ? NC_FILL_DOUBLE : line[i];
        TRY(output_put(&writer->output, writer->path_values[value], &first, &tile->columns,
                       NC_DOUBLE, room, error));
    }
    return LTVE_OK;
}

static ltve_status write_tile(void *context, const track_tile *tile, double *room,
                              ltve_error *error)
{
    track_writer *writer = context;
    const track_patch *patch = &tile->patch;
    const size_t samples = patch->samples, count[] = {tile->columns, samples};
    for (size_t row = 0; row < tile->rows; row++) {
        const size_t start[] = {
            (tile->first_row + row) * writer->source->mesh.columns + tile->first_column, 0};
        const uint8_t *status = patch->status + row * patch->pitch;
#pragma omp critical(seed_tally)
        seed_tally_add(writer->tally, status, tile->columns);
        if (writer->source->stations)
            station_set_note(writer->source->stations, start[0], 1, status);
        for (size_t axis = 0; axis < 2; axis++) {
            for (size_t sample = 0; sample < samples; sample++) {
                const double *line = patch_x(patch, row, sample) + axis * patch->pitch;
                double *stored = room + stored_sample(writer->source, sample);
                for (size_t i = 0; i < count[0]; i++)
                    stored[i * samples] = status[i] & STATUS_LAND ? NC_FILL_DOUBLE : line[i];
            }
            TRY(output_put(&writer->output, writer->positions[axis], start, count, NC_DOUBLE, room,
                           error));
        }
        TRY(output_put(&writer->output, writer->status, start, count, NC_BYTE, status, error));
        TRY(write_path_values(writer, tile, row, start[0], room, error));
    }
    return LTVE_OK;
}

ltve_status track_file_write(const char *path, track_source *source, const metadata *attributes,
                             const execution *how, seed_tally *tally, ltve_error *error)
{
    track_writer writer = {.source = source, .tally = tally};
    ltve_status status = output_create(&writer.output, path, "trajectories", attributes, error);
    if (status == LTVE_OK) {
        netcdf_lock();
        define_variables(&writer);
        netcdf_unlock();
        status = write_axes(&writer, error);
    }
    tile_consumer consumer = {
        "Integrating", {0, source->mesh.rows}, 0, WHOLE_TRACKS, room_needed, write_tile, &writer};
    if (status == LTVE_OK)
        status = tiles_stream(source, &consumer, how, error);
    if (status == LTVE_OK) {
        netcdf_lock();
        output_text(&writer.output, NC_GLOBAL, COMPLETE_ATTRIBUTE, "yes");
        netcdf_unlock();
    }
    return output_close(&writer.output, status, false, error);
}
