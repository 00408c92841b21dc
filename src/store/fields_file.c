#include "store/fields_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "netcdf/access.h"
#include "netcdf/format_version.h"
#include "store/station_axis.h"

enum { COPY_ROWS = 64 };

/* netCDF would give each pair of bounds a chunk, for which HDF5 keeps kilobytes in memory. */
enum { BOUNDS_CHUNK = 256 };

/* A variable that a field is stored in. */
typedef struct {
    const char *suffix, *title, *method;
    nc_type type;
} form;

static const form of_a_window = {"", "", NULL, NC_FLOAT};

/* Means are doubles because they are also the running state, which an extension carries on. */
static const form of_a_period[STATISTICS] = {
    {"", "mean ", "time: mean", NC_DOUBLE},
    {"_std", "standard deviation of ", "time: standard_deviation", NC_DOUBLE},
    {"_max", "maximum ", "time: maximum", NC_FLOAT},
    {"_count", "number of windows with a value of ", "time: sum", NC_INT}};

record_times window_times(double start, double duration)
{
    return (record_times){start, start + fmin(duration, 0), start + fmax(duration, 0)};
}

double fields_file_bytes(const fields_layout *layout)
{
    size_t each = sizeof(float) + (layout->averaged ? 2 * sizeof(double) + sizeof(int) : 0);
    return (double)layout->mesh.columns * (double)layout->rows.count *
           (double)(layout->plan->count * each + 1);
}

static int rank_of(const fields_layout *layout)
{
    return layout->stations ? 2 : 3;
}

static void add_variable(fields_file *file, int varid)
{
    const fields_layout *layout = &file->layout;
    file->variables[file->count++] = varid;
    if (layout->stations)
        output_station_variable(&file->output, varid, layout->stations, layout->rows.count,
                                layout->deflate);
    else
        output_chunk(&file->output, varid, layout->rows.count, layout->mesh.columns,
                     layout->deflate);
}

static void define_field(fields_file *file, const diagnostic *field, const form *as,
                         const int *dims)
{
    output_file *output = &file->output;
    const double fill = FIELD_FILL;
    char name[NC_MAX_NAME], title[2 * NC_MAX_NAME];
    snprintf(name, sizeof name, "%s%s", field->name, as->suffix);
    snprintf(title, sizeof title, "%s%s", as->title, field->long_name);
    int varid = output_variable(output, name, as->type, rank_of(&file->layout), dims, title);
    output_text(output, varid, "units",
                as->type == NC_INT ? "1" : diagnostic_units(field, file->layout.system));
    if (as->type != NC_INT)
        output_check(output,
                     nc_put_att_double(output->ncid, varid, "_FillValue", as->type, 1, &fill));
    output_text(output, varid, "ancillary_variables", "status");
    if (as->method)
        output_text(output, varid, "cell_methods", as->method);
    add_variable(file, varid);
}

static void define_variables(fields_file *file, double earliest)
{
    output_file *output = &file->output;
    const fields_layout *layout = &file->layout;
    const seed_mesh *mesh = &layout->mesh;
    int dims[3];
    if (layout->stations)
        output_stations(output, layout->stations, layout->rows, dims);
    else
        output_grid(
            output, layout->system.space,
            (output_axis){0, mesh->columns, mesh->west, mesh->dx, NULL},
            (output_axis){layout->rows.first, layout->rows.count, mesh->south, mesh->dy, NULL},
            dims);
    int time = dims[layout->stations ? 1 : 0];
    file->time = output_time(output, layout->system.calendar, earliest, "days", time,
                             layout->averaged ? "middle of the period in which trajectories start"
                                              : "start of the trajectories");
    output_text(output, file->time, "bounds", "time_bnds");
    const int bounds_dims[] = {time, output_dimension(output, "nv", 2)};
    file->bounds = output_variable(output, "time_bnds", NC_DOUBLE, 2, bounds_dims, NULL);
    output_check(output, nc_def_var_chunking(output->ncid, file->bounds, NC_CHUNKED,
                                             (const size_t[]){BOUNDS_CHUNK, 2}));
    for (size_t i = 0; i < layout->plan->count; i++)
        for (size_t j = 0; j < (layout->averaged ? STATISTICS : 1); j++)
            define_field(file, layout->plan->fields[i],
                         layout->averaged ? &of_a_period[j] : &of_a_window, dims);
    int status = output_flags(output, STATUS_OF_FIELDS, rank_of(layout), dims);
    add_variable(file, status);
    if (!layout->averaged)
        return;
    output_text(output, status, "long_name", "what happened to the seed in every window");
    output_require_format(output, FORMAT_OF_AVERAGES);
}

ltve_status fields_file_create(fields_file *file, const char *path, const fields_layout *layout,
                               record_times first, const metadata *attributes, ltve_error *error)
{
    *file = (fields_file){.layout = *layout};
    TRY(output_create(&file->output, path, "fields", attributes, error));
    netcdf_lock();
    define_variables(file, first.earliest);
    netcdf_unlock();
    return output_status(&file->output, error);
}

ltve_status fields_file_begin_record(fields_file *file, record_times times, ltve_error *error)
{
    double unit = field_time_unit(file->layout.system.calendar);
    const double time = times.time / unit, bounds[] = {times.earliest / unit, times.latest / unit};
    const size_t place[] = {file->records++, 0}, count[] = {1, 2};
    TRY(output_put(&file->output, file->time, place, count, NC_DOUBLE, &time, error));
    return output_put(&file->output, file->bounds, place, count, NC_DOUBLE, bounds, error);
}

typedef struct {
    size_t start[3], count[3];
} slab;

static slab slab_of(const fields_file *file, const field_block *where, size_t record,
                    size_t first_row)
{
    if (file->layout.stations)
        return (slab){{where->first_row - first_row, record}, {where->rows, 1}};
    return (slab){{record, where->first_row - first_row, where->first_column},
                  {1, where->rows, where->columns}};
}

ltve_status fields_file_put(fields_file *file, size_t variable, const field_block *where,
                            const void *values, ltve_error *error)
{
    slab at = slab_of(file, where, file->records - 1, file->layout.rows.first);
    if (file->layout.stations && variable + 1 == file->count)
        station_set_note(file->layout.stations, where->first_row, where->rows, values);
    return output_put(&file->output, file->variables[variable], at.start, at.count, NC_NAT, values,
                      error);
}

ltve_status fields_file_get(const fields_file *file, const fields_place *from, size_t variable,
                            const field_block *where, void *values, ltve_error *error)
{
    slab at = slab_of(file, where, from->record, from->first_row);
    char name[NC_MAX_NAME + 1] = "";
    int varid = 0;
    netcdf_lock();
    nc_inq_varname(file->output.ncid, file->variables[variable], name);
    int code = nc_inq_varid(from->ncid, name, &varid);
    if (code == NC_NOERR)
        code = nc_get_vara(from->ncid, varid, at.start, at.count, values);
    netcdf_unlock();
    ltve_status status = code == NC_NOERR ? LTVE_OK
                                          : FAIL(error, LTVE_BAD_INPUT, "cannot read %s: %s",
                                                 from->path, nc_strerror(code));
    return netcdf_confirm(from->ncid, status, error);
}

static ltve_status write_block(void *context, const field_block *block, ltve_error *error)
{
    fields_file *file = context;
    for (size_t i = 0; i + 1 < file->count; i++)
        TRY(fields_file_put(file, i, block, block->values[i], error));
    return fields_file_put(file, file->count - 1, block, block->status, error);
}

field_sink fields_file_sink(fields_file *file)
{
    return (field_sink){write_block, file};
}

static ltve_status copy_block(fields_file *file, const fields_place *from, const field_block *block,
                              void *room, seed_tally *tally, ltve_error *error)
{
    for (size_t i = 0; i < file->count; i++) {
        TRY(fields_file_get(file, from, i, block, room, error));
        TRY(fields_file_put(file, i, block, room, error));
        if (!file->layout.averaged && i + 1 < file->count)
            seed_tally_add_field(tally, file->layout.plan->fields[i]->name, room,
                                 block->rows * block->columns);
    }
    seed_tally_add(tally, room, block->rows * block->columns); /* `status` came last */
    return LTVE_OK;
}

ltve_status fields_file_copy(fields_file *file, fields_place from, row_range rows,
                             seed_tally *tally, ltve_error *error)
{
    size_t columns = file->layout.mesh.columns;
    double *room = calloc(COPY_ROWS * columns, sizeof *room);
    ltve_status status = room ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t done = 0; status == LTVE_OK && done < rows.count; done += COPY_ROWS) {
        field_block block = {.columns = columns,
                             .first_row = rows.first + done,
                             .rows = smaller_size(rows.count - done, COPY_ROWS)};
        status = copy_block(file, &from, &block, room, tally, error);
    }
    free(room);
    return status;
}
