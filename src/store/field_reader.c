#include "store/field_reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "cf/time_axis.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "stations/set.h"

#define MOST_FIELDS 32   /* that a message lists */
#define EVEN_ENOUGH 0.01 /* cells */
#define USE_FIELDS "; give the output of `ltve fields` or `ltve run`"

static bool runs_along(const catalog *header, int dimension, role wanted)
{
    const variable *coordinate = dimension_coordinate(header, dimension);
    return coordinate && variable_evidence(coordinate, wanted) & BY_USUAL_NAME;
}

/* Whether a variable is on ([time,] lat, lon) or ([time,] y, x), and is not the status. */
static bool is_field(const catalog *header, const variable *entry)
{
    if (!entry || entry->rank < 2 || entry->rank > 3 || strcmp(entry->name.text, "status") == 0)
        return false;
    int x = entry->dimensions[entry->rank - 1], y = entry->dimensions[entry->rank - 2];
    return (runs_along(header, x, ROLE_LONGITUDE) || runs_along(header, x, ROLE_X)) &&
           dimension_coordinate(header, y) &&
           (entry->rank == 2 || runs_along(header, entry->dimensions[0], ROLE_TIME));
}

static ltve_status choose_field(const catalog *header, const char *wanted, const variable **chosen,
                                ltve_error *error)
{
    *chosen = catalog_find(header, wanted ? wanted : "ftle");
    if (is_field(header, *chosen))
        return LTVE_OK;
    const char *choices[MOST_FIELDS];
    size_t count = 0;
    for (size_t i = 0; i < header->count && count < MOST_FIELDS; i++)
        if (is_field(header, &header->variables[i]))
            choices[count++] = header->variables[i].name.text;
    if (count == 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it has no field on (time, lat, lon) or (time, y, x)" USE_FIELDS);
    if (wanted)
        return fail_unknown(error, "field", wanted, choices, count);
    *chosen = catalog_find(header, choices[0]);
    return LTVE_OK;
}

/* `nodes` is room for the axis's `count` values. */
static ltve_status read_axis(int ncid, const variable *axis, size_t count, double *nodes,
                             double *spacing, ltve_error *error)
{
    const char *name = axis->name.text;
    int code = nc_get_var_double(ncid, axis->id, nodes);
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "cannot read '%s': %s", name, nc_strerror(code));
    *spacing = (nodes[count - 1] - nodes[0]) / (double)(count - 1);
    for (size_t i = 0; i < count; i++)
        if (!(*spacing > 0 && fabs((nodes[i] - nodes[0]) / *spacing - (double)i) <= EVEN_ENOUGH))
            return FAIL(error, LTVE_BAD_INPUT, "axis '%s' does not rise in even steps", name);
    return LTVE_OK;
}

/* `dimensions` are those of y and x. */
static ltve_status read_mesh(const catalog *header, const int dimensions[2], size_t node_bytes,
                             field_file *file, ltve_error *error)
{
    int ncid = file->ncid;
    const variable *x = dimension_coordinate(header, dimensions[1]);
    const variable *y = dimension_coordinate(header, dimensions[0]);
    mesh_field *field = &file->field;
    seed_mesh *mesh = &field->mesh;
    mesh->columns = dimension_length(header, dimensions[1]);
    mesh->rows = dimension_length(header, dimensions[0]);
    if (mesh->columns < 3 || mesh->rows < 3)
        return FAIL(error, LTVE_BAD_INPUT, "its mesh is %zu x %zu, but ridges need at least 3 x 3",
                    mesh->columns, mesh->rows);
    TRY(require_memory((double)mesh->columns * (double)mesh->rows * (double)node_bytes,
                       "one time step", "use a smaller region or a coarser mesh", error));
    field->values = allocate_doubles(field_nodes(field));
    file->flags = calloc(field_nodes(field), sizeof *file->flags);
    if (!field->values || !file->flags)
        return FAIL_MEMORY(error);
    TRY(read_axis(ncid, x, mesh->columns, field->values, &mesh->dx, error));
    mesh->west = field->values[0];
    TRY(read_axis(ncid, y, mesh->rows, field->values, &mesh->dy, error));
    mesh->south = field->values[0];
    if (space_of_units(x->units.text, y->units.text,
                       runs_along(header, dimensions[1], ROLE_LONGITUDE), &field->space,
                       error) != LTVE_OK)
        return error_prefix(error, "its axes");
    if (field->space != SPACE_SPHERE)
        return LTVE_OK;
    if (mesh->south < -90 || field->values[mesh->rows - 1] > 90 || mesh->dx > 180)
        return FAIL(error, LTVE_BAD_INPUT, "its axes are not longitudes and latitudes in degrees");
    mesh->wraps = fabs(360 / mesh->dx - (double)mesh->columns) <= EVEN_ENOUGH;
    return LTVE_OK;
}

static ltve_status read_clock(const catalog *header, const variable *field, const observer *watcher,
                              field_file *file, ltve_error *error)
{
    bool is_series = field->rank == 3;
    const variable *time = is_series ? dimension_coordinate(header, field->dimensions[0])
                                     : catalog_find(header, "time");
    file->steps = is_series ? dimension_length(header, field->dimensions[0]) : 1;
    file->clock.calendar = CALENDAR_NONE;
    if (!time || (!is_series && time->rank != 0))
        return LTVE_OK;
    if (file->steps == 0)
        return FAIL(error, LTVE_BAD_INPUT, "it has no time steps");
    file->time_id = time->id;
    if (packing_read(file->ncid, time->id, &file->time_rules, error) != LTVE_OK ||
        clock_read(header, time, watcher, &file->clock, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", time->name.text);
    return LTVE_OK;
}

static ltve_status open_in(const catalog *header, const char *name, size_t node_bytes,
                           const observer *watcher, field_file *file, ltve_error *error)
{
    label kind = attribute_label(file->ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE);
    if (kind.text[0] && strcmp(kind.text, "fields") != 0)
        return FAIL(error, LTVE_BAD_INPUT, "it holds %s, not fields" USE_FIELDS, kind.text);
    if (kind.text[0] && attribute_type(file->ncid, NC_GLOBAL, STATIONS_ATTRIBUTE) != NC_NAT)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it holds the stations of --seeds, but lines need a mesh");
    const variable *field = NULL, *status = catalog_find(header, "status");
    TRY(choose_field(header, name, &field, error));
    memcpy(file->name, field->name.text, sizeof file->name);
    file->field_id = field->id;
    file->rank = field->rank;
    if (!name && !kind.text[0] && strcmp(file->name, "ftle") != 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it is not a fields file" USE_FIELDS ", or name a variable with --field");
    file->status_id = status ? status->id : -1;
    if (status && (status->rank != field->rank || memcmp(status->dimensions, field->dimensions,
                                                         (size_t)field->rank * sizeof(int)) != 0))
        return FAIL(error, LTVE_BAD_INPUT, "'status' and '%s' differ in shape", file->name);
    if (packing_read(file->ncid, field->id, &file->rules, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", file->name);
    TRY(read_clock(header, field, watcher, file, error));
    return read_mesh(header, field->dimensions + field->rank - 2, node_bytes, file, error);
}

ltve_status field_file_open(int ncid, const char *name, size_t node_bytes, const observer *watcher,
                            field_file *file, ltve_error *error)
{
    *file = (field_file){.ncid = ncid, .time_id = -1};
    catalog header;
    ltve_status status = catalog_read(ncid, &header, error);
    if (status == LTVE_OK)
        status = open_in(&header, name, node_bytes, watcher, file, error);
    free(header.variables);
    return status == LTVE_OK ? status : netcdf_confirm(ncid, status, error);
}

ltve_status field_file_read(field_file *file, size_t step, int excluded, double *time,
                            ltve_error *error)
{
    mesh_field *field = &file->field;
    size_t starts[3] = {step, 0, 0}, counts[3] = {1, field->mesh.rows, field->mesh.columns};
    const size_t *start = starts + 3 - file->rank, *count = counts + 3 - file->rank;
    *time = NAN;
    int code = nc_get_vara_double(file->ncid, file->field_id, start, count, field->values);
    if (code == NC_NOERR && file->status_id >= 0)
        code = nc_get_vara_int(file->ncid, file->status_id, start, count, file->flags);
    if (code == NC_NOERR && file->time_id >= 0)
        code = nc_get_var1_double(file->ncid, file->time_id, &step, time);
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "cannot read time step %zu of '%s': %s", step,
                    file->name, nc_strerror(code));
    packing_decode(&file->rules, field->values, field_nodes(field));
    for (size_t node = 0; node < field_nodes(field); node++) {
        if (isnan(field->values[node]))
            continue;
        file->present++;
        if (file->flags[node] & excluded) {
            file->left_out++;
            field->values[node] = NAN;
        }
    }
    if (file->time_id >= 0)
        packing_decode(&file->time_rules, time, 1);
    if (file->clock.calendar == CALENDAR_NONE)
        return LTVE_OK;
    return time_units_decode(&file->clock, time, 1, error);
}

void field_file_release(field_file *file)
{
    free(file->field.values);
    free(file->flags);
}
