#include "store/model_velocity_file.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/resources.h"
#include "netcdf/access.h"
#include "netcdf/format_version.h"

/* The dimensions and positions of one array's points. */
typedef struct {
    int dims[3], positions[2];
    label coordinates;
} point_set;

static bool same_points(const model_part *part, part_array a, part_array b)
{
    return part_offset(part, a, 0) == part_offset(part, b, 0) &&
           part_offset(part, a, 1) == part_offset(part, b, 1);
}

static point_set define_points(output_file *output, const chart *map, part_array array, int time)
{
    static const char *const endings[] = {[PART_U] = "_u", [PART_V] = "_v", [PART_X] = ""};
    const chart_layout *layout = chart_layout_of(map);
    const point_window window = part_window(&layout->part, array);
    point_set set = {.dims = {time}};
    char names[2][16];
    for (int axis = 1; axis >= 0; axis--) {
        snprintf(names[axis], sizeof names[axis], "%s_index%s", axis ? "y" : "x", endings[array]);
        set.dims[2 - axis] = output_dimension(output, names[axis], window.count[axis]);
    }
    for (int axis = 0; axis < 2; axis++) {
        snprintf(names[axis], sizeof names[axis], "%s%s", position_name(layout->space, axis),
                 endings[array]);
        set.positions[axis] =
            output_named_position(output, names[axis], layout->space, axis, 2, set.dims + 1);
    }
    snprintf(set.coordinates.text, sizeof set.coordinates.text, "%s %s", names[0], names[1]);
    return set;
}

/* The nodes keep the model's own numbers, so that the file gives the same chart. */
static ltve_status put_positions(output_file *output, const chart *map, part_array array,
                                 const point_set *set, ltve_error *error)
{
    const chart_layout *layout = chart_layout_of(map);
    const model_part *part = &layout->part;
    const point_window window = part_window(part, array);
    const size_t size = window_size(window), start[] = {0, 0},
                 count[] = {window.count[1], window.count[0]};
    double *values = allocate_doubles(2 * size);
    if (!values)
        return FAIL_MEMORY(error);
    ltve_status status = LTVE_OK;
    if (array == PART_X) {
        status = part_read_positions(part, window, values, values + size, error);
    } else {
        for (size_t i = 0; i < 2 * size; i++) {
            size_t axis = i / size, index = axis ? i % size / count[1] : i % count[1];
            values[i] = layout->cell * ((double)window.first[axis] + (double)index +
                                        part_offset(part, array, axis));
        }
        chart_to_world(map, size, values, values + size, values, values + size);
    }
    for (size_t axis = 0; status == LTVE_OK && axis < 2; axis++)
        status = output_put(output, set->positions[axis], start, count, NC_DOUBLE,
                            values + axis * size, error);
    free(values);
    return status;
}

static int define_component(output_file *output, const model_part *part, part_array array,
                            const point_set *set)
{
    static const char *const names[2][2] = {
        {"sea_water_x_velocity", "sea_water_y_velocity"},
        {"eastward_sea_water_velocity", "northward_sea_water_velocity"}};
    static const char *const long_names[2][2] = {
        {"velocity along the grid's rows", "velocity along the grid's columns"},
        {"eastward velocity", "northward velocity"}};
    const component_axes axes = part->data->model->axes;
    const bool compass = axes == COMPONENTS_EAST_NORTH;
    const point_window window = part_window(part, array);
    const double fill = NC_FILL_DOUBLE;
    int varid = output_variable(output, array == PART_U ? "u" : "v", NC_DOUBLE, 3, set->dims,
                                long_names[compass][array]);
    output_check(output, nc_put_att_double(output->ncid, varid, "_FillValue", NC_DOUBLE, 1, &fill));
    output_text(output, varid, "standard_name", names[compass][array]);
    output_text(output, varid, "units", "m s-1");
    output_text(output, varid, "coordinates", set->coordinates.text);
    if (axes != COMPONENTS_TURNED)
        output_text(output, varid, "ltve_components", compass ? "east_north" : "across_faces");
    output_chunk(output, varid, window.count[1], window.count[0], 0);
    return varid;
}

ltve_status model_velocity_create(velocity_file *file, const char *path, const chart *map,
                                  frame_range frames, const metadata *attributes, ltve_error *error)
{
    const model_part *part = &chart_layout_of(map)->part;
    const currents *data = part->data;
    *file = (velocity_file){.columns = part->nodes.columns, .rows = part->nodes.rows};
    TRY(require_disk((double)file->columns * (double)file->rows * ((double)frames.count + 3) * 16,
                     path, error));
    output_file *output = &file->output;
    TRY(output_create(output, path, "velocity", attributes, error));
    const bool own_u = !same_points(part, PART_U, PART_X),
               own_v = !same_points(part, PART_V, PART_X) && !same_points(part, PART_V, PART_U);
    netcdf_lock();
    output_require_format(output, FORMAT_OF_MODEL_GRIDS);
    int time = output_dimension(output, "time", NC_UNLIMITED);
    const point_set nodes = define_points(output, map, PART_X, time);
    const point_set u = own_u ? define_points(output, map, PART_U, time) : nodes;
    const point_set v = own_v ? define_points(output, map, PART_V, time)
                        : same_points(part, PART_V, PART_U) ? u
                                                            : nodes;
    file->time = output_time(output, data->system.calendar, data->times[frames.first], "seconds",
                             time, "time");
    file->u = define_component(output, part, PART_U, &u);
    file->v = define_component(output, part, PART_V, &v);
    velocity_file_define_land(file, nodes.dims + 1);
    output_text(output, file->land, "coordinates", nodes.coordinates.text);
    netcdf_unlock();
    TRY(put_positions(output, map, PART_X, &nodes, error));
    if (own_u)
        TRY(put_positions(output, map, PART_U, &u, error));
    return own_v ? put_positions(output, map, PART_V, &v, error) : LTVE_OK;
}

ltve_status model_velocity_put_frame(velocity_file *file, const model_part *part, size_t frame,
                                     double time, double *const values[2], ltve_error *error)
{
    const size_t start[] = {frame, 0, 0};
    for (part_array array = PART_U; array <= PART_V; array++) {
        const point_window window = part_window(part, array);
        const size_t count[] = {1, window.count[1], window.count[0]};
        for (size_t i = 0; i < window_size(window); i++)
            values[array][i] = isnan(values[array][i]) ? NC_FILL_DOUBLE : values[array][i];
        TRY(output_put(&file->output, array == PART_U ? file->u : file->v, start, count, NC_DOUBLE,
                       values[array], error));
    }
    return output_put(&file->output, file->time, start, (const size_t[]){1}, NC_DOUBLE, &time,
                      error);
}
