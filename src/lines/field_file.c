#include "lines/field_file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/resources.h"
#include "foreign/meaning.h"
#include "lines/ridges.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"

#define MOST_FIELDS 32   /* that a message lists */
#define EVEN_ENOUGH 0.01 /* cells */
#define USE_FIELDS "; give the output of `ltve fields` or `ltve run`"

/* The vector that is named like a dimension and lies along it, or -1. */
static int coordinate_of(int ncid, int dimension)
{
    char name[NC_MAX_NAME + 1];
    int id = -1, rank = 0, own = -1;
    bool found = nc_inq_dimname(ncid, dimension, name) == NC_NOERR &&
                 nc_inq_varid(ncid, name, &id) == NC_NOERR &&
                 nc_inq_varndims(ncid, id, &rank) == NC_NOERR && rank == 1 &&
                 nc_inq_vardimid(ncid, id, &own) == NC_NOERR && own == dimension;
    return found ? id : -1;
}

static bool is_named(int ncid, int dimension, const char *name)
{
    char own[NC_MAX_NAME + 1] = "";
    nc_inq_dimname(ncid, dimension, own);
    return strcasecmp(own, name) == 0 && coordinate_of(ncid, dimension) >= 0;
}

static bool is_longitude(int ncid, int dimension)
{
    return is_named(ncid, dimension, "lon") || is_named(ncid, dimension, "longitude");
}

/* The rank of a variable on ([time,] lat, lon) or ([time,] y, x), and 0 for any other. Its
 * dimensions are given with time first, as -1 if it has none. */
static int mesh_rank(int ncid, int id, int dimensions[3])
{
    int rank = 0;
    nc_type type = NC_NAT;
    dimensions[0] = -1;
    if (nc_inq_var(ncid, id, NULL, &type, &rank, NULL, NULL) != NC_NOERR || rank < 2 || rank > 3 ||
        !type_is_numeric(type) || nc_inq_vardimid(ncid, id, dimensions + 3 - rank) != NC_NOERR)
        return 0;
    bool on_mesh = (is_longitude(ncid, dimensions[2]) || is_named(ncid, dimensions[2], "x")) &&
                   coordinate_of(ncid, dimensions[1]) >= 0;
    return on_mesh && (rank == 2 || is_named(ncid, dimensions[0], "time")) ? rank : 0;
}

static bool is_field(int ncid, int id, char name[NC_MAX_NAME + 1])
{
    int dimensions[3];
    return nc_inq_varname(ncid, id, name) == NC_NOERR && strcmp(name, "status") != 0 &&
           mesh_rank(ncid, id, dimensions) > 0;
}

static ltve_status choose_field(field_file *file, const char *wanted, ltve_error *error)
{
    int ncid = file->ncid, variables = 0;
    if (nc_inq_varid(ncid, wanted ? wanted : "ftle", &file->field_id) == NC_NOERR &&
        is_field(ncid, file->field_id, file->name))
        return LTVE_OK;
    char names[MOST_FIELDS][NC_MAX_NAME + 1];
    const char *choices[MOST_FIELDS];
    size_t count = 0;
    nc_inq_nvars(ncid, &variables);
    for (int id = 0; id < variables && count < MOST_FIELDS; id++) {
        choices[count] = names[count];
        count += is_field(ncid, id, names[count]);
    }
    if (count == 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it has no field on (time, lat, lon) or (time, y, x)" USE_FIELDS);
    if (wanted)
        return fail_unknown(error, "field", wanted, choices, count);
    memcpy(file->name, names[0], sizeof file->name);
    nc_inq_varid(ncid, file->name, &file->field_id);
    return LTVE_OK;
}

/* `nodes` is room for the axis's `count` values. */
static ltve_status read_axis(int ncid, int id, size_t count, double *nodes, double *spacing,
                             ltve_error *error)
{
    char name[NC_MAX_NAME + 1] = "";
    nc_inq_varname(ncid, id, name);
    int code = nc_get_var_double(ncid, id, nodes);
    if (code != NC_NOERR)
        return FAIL(error, LTVE_BAD_INPUT, "cannot read '%s': %s", name, nc_strerror(code));
    *spacing = (nodes[count - 1] - nodes[0]) / (double)(count - 1);
    for (size_t i = 0; i < count; i++)
        if (!(*spacing > 0 && fabs((nodes[i] - nodes[0]) / *spacing - (double)i) <= EVEN_ENOUGH))
            return FAIL(error, LTVE_BAD_INPUT, "axis '%s' does not rise in even steps", name);
    return LTVE_OK;
}

static ltve_status read_mesh(field_file *file, const int dimensions[3], ltve_error *error)
{
    int ncid = file->ncid;
    int x = coordinate_of(ncid, dimensions[2]), y = coordinate_of(ncid, dimensions[1]);
    mesh_field *field = &file->field;
    seed_mesh *mesh = &field->mesh;
    nc_inq_dimlen(ncid, dimensions[2], &mesh->columns);
    nc_inq_dimlen(ncid, dimensions[1], &mesh->rows);
    if (mesh->columns < 3 || mesh->rows < 3)
        return FAIL(error, LTVE_BAD_INPUT, "its mesh is %zu x %zu, but ridges need at least 3 x 3",
                    mesh->columns, mesh->rows);
    TRY(require_memory((double)mesh->columns * (double)mesh->rows * RIDGES_BYTES_PER_NODE,
                       "one time step", "use a smaller region or a coarser mesh", error));
    field->values = allocate_doubles(field_nodes(field));
    file->flags = calloc(field_nodes(field), sizeof *file->flags);
    if (!field->values || !file->flags)
        return FAIL_MEMORY(error);
    TRY(read_axis(ncid, x, mesh->columns, field->values, &mesh->dx, error));
    mesh->west = field->values[0];
    TRY(read_axis(ncid, y, mesh->rows, field->values, &mesh->dy, error));
    mesh->south = field->values[0];
    if (foreign_space(ncid, x, y, is_longitude(ncid, dimensions[2]), &field->space, error) !=
        LTVE_OK)
        return error_prefix(error, "its axes");
    if (field->space != SPACE_SPHERE)
        return LTVE_OK;
    if (mesh->south < -90 || field->values[mesh->rows - 1] > 90 || mesh->dx > 180)
        return FAIL(error, LTVE_BAD_INPUT, "its axes are not longitudes and latitudes in degrees");
    mesh->wraps = fabs(360 / mesh->dx - (double)mesh->columns) <= EVEN_ENOUGH;
    return LTVE_OK;
}

static ltve_status read_clock(field_file *file, int dimension, const observer *watcher,
                              ltve_error *error)
{
    int rank = -1;
    file->steps = 1;
    file->clock.calendar = CALENDAR_NONE;
    if (dimension >= 0) {
        file->time_id = coordinate_of(file->ncid, dimension);
        nc_inq_dimlen(file->ncid, dimension, &file->steps);
    } else if (nc_inq_varid(file->ncid, "time", &file->time_id) != NC_NOERR ||
               nc_inq_varndims(file->ncid, file->time_id, &rank) != NC_NOERR || rank != 0) {
        file->time_id = -1;
        return LTVE_OK;
    }
    if (file->steps == 0)
        return FAIL(error, LTVE_BAD_INPUT, "it has no time steps");
    if (packing_read(file->ncid, file->time_id, &file->time_rules, error) != LTVE_OK ||
        foreign_clock(file->ncid, file->time_id, watcher, &file->clock, error) != LTVE_OK)
        return error_prefix(error, "variable 'time'");
    return LTVE_OK;
}

ltve_status field_file_open(int ncid, const char *name, const observer *watcher, field_file *file,
                            ltve_error *error)
{
    *file = (field_file){.ncid = ncid};
    label kind = attribute_label(ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE);
    if (kind.text[0] && strcmp(kind.text, "fields") != 0)
        return FAIL(error, LTVE_BAD_INPUT, "it holds %s, not fields" USE_FIELDS, kind.text);
    TRY(choose_field(file, name, error));
    if (!name && !kind.text[0] && strcmp(file->name, "ftle") != 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "it is not a fields file" USE_FIELDS ", or name a variable with --field");
    int dimensions[3] = {0}, status_dimensions[3] = {0};
    file->rank = mesh_rank(ncid, file->field_id, dimensions);
    if (nc_inq_varid(ncid, "status", &file->status_id) != NC_NOERR)
        file->status_id = -1;
    else if (mesh_rank(ncid, file->status_id, status_dimensions) != file->rank ||
             memcmp(dimensions, status_dimensions, sizeof dimensions) != 0)
        return FAIL(error, LTVE_BAD_INPUT, "'status' and '%s' differ in shape", file->name);
    if (packing_read(ncid, file->field_id, &file->rules, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", file->name);
    TRY(read_clock(file, dimensions[0], watcher, error));
    return read_mesh(file, dimensions, error);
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
