#include "store/fields_file.h"

#include <math.h>
#include <stdlib.h>

#include "netcdf/access.h"

enum { COPY_ROWS = 64 };

double fields_file_bytes(const fields_layout *layout)
{
    return (double)layout->mesh.columns * (double)layout->rows.count *
           (double)(layout->plan->count * sizeof(float) + 1);
}

static void define_variables(fields_file *file, double earliest)
{
    output_file *output = &file->output;
    const fields_layout *layout = &file->layout;
    const seed_mesh *mesh = &layout->mesh;
    const float fill = FIELD_FILL;
    int dims[3];
    output_grid(
        output, layout->system.space, (output_axis){0, mesh->columns, mesh->west, mesh->dx, NULL},
        (output_axis){layout->rows.first, layout->rows.count, mesh->south, mesh->dy, NULL}, dims);
    file->time = output_time(output, layout->system.calendar, earliest, "days", dims[0],
                             "start of the trajectories");
    output_text(output, file->time, "bounds", "time_bnds");
    const int bounds_dims[] = {dims[0], output_dimension(output, "nv", 2)};
    file->bounds = output_variable(output, "time_bnds", NC_DOUBLE, 2, bounds_dims, NULL);
    for (size_t i = 0; i < layout->plan->count; i++) {
        const diagnostic *field = layout->plan->fields[i];
        int varid = file->fields[i] =
            output_variable(output, field->name, NC_FLOAT, 3, dims, field->long_name);
        output_text(output, varid, "units", diagnostic_units(field, layout->system));
        output_check(output,
                     nc_put_att_float(output->ncid, varid, "_FillValue", NC_FLOAT, 1, &fill));
        output_text(output, varid, "ancillary_variables", "status");
        output_chunk(output, varid, layout->rows.count, mesh->columns, layout->deflate);
    }
    file->status = output_flags(output, 4, 3, dims);
    output_chunk(output, file->status, layout->rows.count, mesh->columns, layout->deflate);
}

ltve_status fields_file_create(fields_file *file, const char *path, const fields_layout *layout,
                               double earliest, const metadata *attributes, ltve_error *error)
{
    *file = (fields_file){.layout = *layout};
    TRY(output_create(&file->output, path, "fields", attributes, error));
    netcdf_lock();
    define_variables(file, earliest + fmin(layout->duration, 0));
    netcdf_unlock();
    return output_status(&file->output, error);
}

ltve_status fields_file_begin_window(fields_file *file, double start, ltve_error *error)
{
    double unit = file->layout.system.calendar == CALENDAR_NONE ? 1 : SECONDS_PER_DAY;
    double time = start / unit, end = (start + file->layout.duration) / unit;
    const double bounds[] = {fmin(time, end), fmax(time, end)};
    const size_t place[] = {file->windows++, 0}, count[] = {1, 2};
    TRY(output_put(&file->output, file->time, place, count, NC_DOUBLE, &time, error));
    return output_put(&file->output, file->bounds, place, count, NC_DOUBLE, bounds, error);
}

static ltve_status write_block(void *context, const field_block *block, ltve_error *error)
{
    fields_file *file = context;
    const size_t start[] = {file->windows - 1, block->first_row - file->layout.rows.first,
                            block->first_column};
    const size_t count[] = {1, block->rows, block->columns};
    for (size_t i = 0; i < file->layout.plan->count; i++)
        TRY(output_put(&file->output, file->fields[i], start, count, NC_FLOAT, block->values[i],
                       error));
    return output_put(&file->output, file->status, start, count, NC_BYTE, block->status, error);
}

field_sink fields_file_sink(fields_file *file)
{
    return (field_sink){write_block, file};
}

static int read_variable(int ncid, const char *name, const size_t *start, const size_t *count,
                         float *values, uint8_t *status)
{
    int varid = 0;
    int code = nc_inq_varid(ncid, name, &varid);
    if (code != NC_NOERR)
        return code;
    return values ? nc_get_vara_float(ncid, varid, start, count, values)
                  : nc_get_vara_uchar(ncid, varid, start, count, status);
}

ltve_status fields_file_copy(fields_file *file, fields_place from, row_range rows,
                             seed_tally *tally, ltve_error *error)
{
    const field_plan *plan = file->layout.plan;
    size_t columns = file->layout.mesh.columns, most = COPY_ROWS * columns;
    float *values = calloc(plan->count * most, sizeof *values);
    uint8_t *flags = calloc(most, 1);
    ltve_status status = values && flags ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t done = 0; status == LTVE_OK && done < rows.count; done += COPY_ROWS) {
        field_block block = {
            0,      columns, rows.first + done, smaller_size(rows.count - done, COPY_ROWS),
            {NULL}, flags};
        const size_t start[] = {from.window, block.first_row - from.first_row, 0},
                     count[] = {1, block.rows, columns};
        int code = read_variable(from.ncid, "status", start, count, NULL, flags);
        for (size_t i = 0; code == NC_NOERR && i < plan->count; i++) {
            block.values[i] = values + i * most;
            code = read_variable(from.ncid, plan->fields[i]->name, start, count, values + i * most,
                                 NULL);
        }
        seed_tally_add(tally, flags, block.rows * columns);
        status = code == NC_NOERR ? write_block(file, &block, error)
                                  : FAIL(error, LTVE_BAD_INPUT, "cannot read %s: %s", from.path,
                                         nc_strerror(code));
    }
    free(values);
    free(flags);
    return status;
}
