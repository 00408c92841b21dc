#include "store/velocity_file.h"

#include "base/resources.h"
#include "netcdf/access.h"
#include "netcdf/format_version.h"

static int define_component(velocity_file *file, const velocity_layout *layout, const int *dims,
                            int axis)
{
    static const char *const sphere_names[] = {"eastward_sea_water_velocity",
                                               "northward_sea_water_velocity"};
    static const char *const plane_names[] = {"sea_water_x_velocity", "sea_water_y_velocity"};
    bool sphere = layout->system.space == SPACE_SPHERE;
    int varid = output_variable(&file->output, axis ? "v" : "u",
                                layout->single_precision ? NC_FLOAT : NC_DOUBLE, 3, dims,
                                axis ? "northward velocity" : "eastward velocity");
    output_text(&file->output, varid, "standard_name", (sphere ? sphere_names : plane_names)[axis]);
    output_text(&file->output, varid, "units", "m s-1");
    output_text(&file->output, varid, "comment",
                "The spline's values, over land too; see land_mask");
    output_chunk(&file->output, varid, file->rows, file->columns, 0);
    return varid;
}

void velocity_file_define_land(velocity_file *file, const int dims[2])
{
    output_file *output = &file->output;
    file->land = output_variable(output, "land_mask", NC_BYTE, 2, dims, "1 on land, 0 on water");
    output_text(output, file->land, "standard_name", "land_binary_mask");
    output_text(output, file->land, "units", "1");
}

ltve_status velocity_file_create(velocity_file *file, const char *path,
                                 const velocity_layout *layout, const metadata *attributes,
                                 ltve_error *error)
{
    *file = (velocity_file){.columns = layout->x.count, .rows = layout->y.count};
    TRY(require_disk((double)file->columns * (double)file->rows * (double)layout->frame_count *
                         (layout->single_precision ? 8 : 16),
                     path, error));
    output_file *output = &file->output;
    TRY(output_create(output, path, "velocity", attributes, error));
    netcdf_lock();
    int *dims = file->dims;
    output_grid(output, layout->system.space,
                (output_axis){.count = file->columns, .nodes = layout->x.nodes},
                (output_axis){.count = file->rows, .nodes = layout->y.nodes}, dims);
    file->time =
        output_time(output, layout->system.calendar, layout->earliest, "seconds", dims[0], "time");
    file->u = define_component(file, layout, dims, 0);
    file->v = define_component(file, layout, dims, 1);
    if (is_among(metadata_text(attributes, "coast"), "slip"))
        output_require_format(output, FORMAT_OF_SLIP);
    velocity_file_define_land(file, dims + 1);
    netcdf_unlock();
    return output_status(output, error);
}

ltve_status velocity_file_put_frame(velocity_file *file, size_t frame, double time, const double *u,
                                    const double *v, ltve_error *error)
{
    const size_t start[] = {frame, 0, 0}, count[] = {1, file->rows, file->columns};
    TRY(output_put(&file->output, file->time, start, count, NC_DOUBLE, &time, error));
    TRY(output_put(&file->output, file->u, start, count, NC_DOUBLE, u, error));
    return output_put(&file->output, file->v, start, count, NC_DOUBLE, v, error);
}

ltve_status velocity_file_add_gaps(velocity_file *file, ltve_error *error)
{
    static const signed char values[] = {LACK_NONE, LACK_MISSING, LACK_DOUBTFUL};
    output_file *output = &file->output;
    netcdf_lock();
    file->gaps = output_variable(output, GAPS_VARIABLE, NC_BYTE, 3, file->dims,
                                 "why the velocity of water is made up");
    output_check(output, nc_put_att_schar(output->ncid, file->gaps, "flag_values", NC_BYTE,
                                          COUNT_OF(values), values));
    output_text(output, file->gaps, "flag_meanings", "as_read missing failed_or_beside_a_gap");
    output_chunk(output, file->gaps, file->rows, file->columns, 1);
    netcdf_unlock();
    return output_status(output, error);
}

ltve_status velocity_file_put_gaps(velocity_file *file, size_t frame, const uint8_t *lacks,
                                   ltve_error *error)
{
    const size_t start[] = {frame, 0, 0}, count[] = {1, file->rows, file->columns};
    return output_put(&file->output, file->gaps, start, count, NC_BYTE, lacks, error);
}

ltve_status velocity_file_put_land(velocity_file *file, const uint8_t *land, ltve_error *error)
{
    const size_t start[] = {0, 0}, count[] = {file->rows, file->columns};
    return output_put(&file->output, file->land, start, count, NC_BYTE, land, error);
}
