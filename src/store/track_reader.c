#include "store/track_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cf/credit.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "stations/set.h"
#include "store/output.h"
#include "tracks/mesh.h"

enum { READ_SEEDS = 128 }; /* trajectories of a row read at once */

typedef struct {
    track_source base;
    char *path;
    int ncid, positions[2], status, path_values[PATH_VALUES];
} track_reader;

static ltve_status fail_incomplete(const char *path, const char *symptom, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "%s is an incomplete or damaged trajectory store (%s); run `ltve integrate` again",
                path, symptom);
}

static ltve_status read_block(const track_reader *reader, int varid, const size_t *start,
                              const size_t *count, void *values, ltve_error *error)
{
    netcdf_lock();
    int code = nc_get_vara(reader->ncid, varid, start, count, values);
    netcdf_unlock();
    return code == NC_NOERR ? LTVE_OK : fail_incomplete(reader->path, nc_strerror(code), error);
}

/* Whether a stored trajectory has every sample, and starts at its seed. */
static bool is_whole(const track_source *source, size_t axis, size_t index, const double *stored)
{
    const seed_mesh *mesh = &source->mesh;
    double spacing = axis ? mesh->dy : mesh->dx;
    double seed = (axis ? mesh->south : mesh->west) + (double)index * spacing;
    double limit = source->system.space == SPACE_SPHERE && axis ? 90 : NC_FILL_DOUBLE / 2;
    int flawed = !(fabs(stored[stored_sample(source, 0)] - seed) < spacing / 2);
    for (size_t sample = 0; sample < source->samples; sample++)
        flawed |= !(fabs(stored[sample]) <= limit);
    return !flawed;
}

static ltve_status read_path_values(const track_reader *reader, const track_patch *patch,
                                    size_t row, size_t first, const size_t *start,
                                    const size_t *count, ltve_error *error)
{
    for (path_value value = 0; value < PATH_VALUES; value++) {
        if (!(reader->base.path_values >> value & 1))
            continue;
        double *line = patch_path(patch, row, value) + first;
        TRY(read_block(reader, reader->path_values[value], start, count, line, error));
        double most = value == PATH_TRIPLET_STATUS ? STATUS_OF_FIELDS : NC_FILL_DOUBLE / 2;
        for (size_t i = 0; i < count[0]; i++)
            if (!(fabs(line[i]) <= most))
                line[i] = value == PATH_TRIPLET_STATUS ? 0 : NAN;
    }
    return LTVE_OK;
}

static ltve_status read_seeds(const track_reader *reader, const track_patch *patch, size_t row,
                              size_t first, double *room, ltve_error *error)
{
    const track_source *source = &reader->base;
    size_t mesh_row = patch->first_row + row, mesh_column = patch->first_column + first;
    const size_t start[] = {mesh_row * source->mesh.columns + mesh_column, 0};
    const size_t count[] = {smaller_size(patch->columns - first, READ_SEEDS), source->samples};
    uint8_t *status = patch->status + row * patch->pitch + first;
    TRY(read_block(reader, reader->status, start, count, status, error));
    TRY(read_path_values(reader, patch, row, first, start, count, error));
    for (size_t axis = 0; axis < 2; axis++) {
        TRY(read_block(reader, reader->positions[axis], start, count, room, error));
        for (size_t i = 0; i < count[0]; i++)
            if ((status[i] & ~STATUS_OF_TRACKS) ||
                (!(status[i] & STATUS_LAND) &&
                 !is_whole(source, axis, axis ? mesh_row : mesh_column + i, room + i * count[1])))
                return fail_incomplete(reader->path, "a trajectory is missing or out of place",
                                       error);
        for (size_t sample = 0; sample < patch->samples; sample++) {
            size_t wanted = sample + 1 < patch->samples ? sample : source->samples - 1;
            const double *stored = room + stored_sample(source, wanted);
            double *line = patch_x(patch, row, sample) + axis * patch->pitch + first;
            for (size_t i = 0; i < count[0]; i++)
                line[i] = stored[i * count[1]];
        }
    }
    return LTVE_OK;
}

static ltve_status fill_patch(track_source *self, void **scratch, const track_patch *patch,
                              ltve_error *error)
{
    if (!*scratch)
        *scratch = malloc(READ_SEEDS * self->samples * sizeof(double));
    if (!*scratch)
        return FAIL_MEMORY(error);
    const track_reader *reader = (const track_reader *)self;
    ltve_status status = LTVE_OK;
    for (size_t row = 0; row < patch->rows; row++)
        for (size_t first = 0; status == LTVE_OK && first < patch->columns; first += READ_SEEDS)
            status = read_seeds(reader, patch, row, first, *scratch, error);
    return netcdf_confirm(reader->ncid, status, error);
}

static void close_reader(track_source *self)
{
    track_reader *reader = (track_reader *)self;
    netcdf_close(reader->ncid);
    free(reader->path);
    free(reader);
}

static bool find_variable(const track_reader *reader, const char *name, nc_type type,
                          bool by_sample, int *varid)
{
    const size_t shape[] = {reader->base.mesh.columns * reader->base.mesh.rows,
                            reader->base.samples};
    int dims[NC_MAX_VAR_DIMS], rank = by_sample ? 2 : 1, found_rank = 0;
    nc_type found_type = NC_NAT;
    if (nc_inq_varid(reader->ncid, name, varid) != NC_NOERR ||
        nc_inq_var(reader->ncid, *varid, NULL, &found_type, &found_rank, dims, NULL) != NC_NOERR ||
        found_type != type || found_rank != rank)
        return false;
    for (int i = 0; i < rank; i++) {
        size_t length = 0;
        if (nc_inq_dimlen(reader->ncid, dims[i], &length) != NC_NOERR || length != shape[i])
            return false;
    }
    return true;
}

static bool read_system(int ncid, coordinates *system)
{
    int x = 0, time = 0;
    if (nc_inq_varid(ncid, "time", &time) != NC_NOERR)
        return false;
    char *units = nc_inq_varid(ncid, "x", &x) == NC_NOERR ? attribute_text(ncid, x, "units") : NULL;
    char *calendar = attribute_text(ncid, time, "calendar");
    system->space = !units                 ? SPACE_SPHERE
                    : !strcmp(units, "m")  ? SPACE_METRES
                    : !strcmp(units, "km") ? SPACE_KILOMETRES
                                           : SPACE_UNITLESS;
    system->calendar = CALENDAR_NONE;
    bool known = !calendar || calendar_from_name(calendar, &system->calendar);
    free(units);
    free(calendar);
    return known;
}

static bool read_settings(const metadata *stored, track_source *source)
{
    double columns = metadata_number(stored, "seed_columns", 0);
    double rows = metadata_number(stored, "seed_rows", 0);
    double samples = metadata_number(stored, "samples", 0);
    if (!(columns >= 2 && rows >= 2 && columns * rows <= MOST_SEEDS && samples >= 2 &&
          samples <= MOST_SAMPLES))
        return false;
    source->mesh = (seed_mesh){metadata_number(stored, "seed_origin", 0),
                               metadata_number(stored, "seed_origin", 1),
                               metadata_number(stored, "spacing", 0),
                               metadata_number(stored, "spacing", 1),
                               (size_t)columns,
                               (size_t)rows,
                               metadata_number(stored, "seeds_wrap", 0) == 1};
    source->samples = (size_t)samples;
    source->start = metadata_number(stored, "start_time", 0);
    source->duration = metadata_number(stored, "duration", 0);
    return isfinite(source->start + source->duration) && source->duration != 0;
}

static ltve_status read_header(track_reader *reader, const metadata *stored, ltve_error *error)
{
    const char *path = reader->path, *kind = metadata_text(stored, FILE_KIND_ATTRIBUTE);
    TRY(require_known_format(reader->ncid, path, error));
    if (strcmp(kind, "trajectories") != 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s holds %s, not trajectories; `ltve integrate` writes those", path, kind);
    if (metadata_find(stored, STATIONS_ATTRIBUTE))
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s holds the tracks of stations, without the neighbours that fields need; use "
                    "`ltve run --seeds`",
                    path);
    if (strcmp(metadata_text(stored, COMPLETE_ATTRIBUTE), "yes") != 0)
        return fail_incomplete(path, "it was never finished", error);
    if (!read_settings(stored, &reader->base) || !read_system(reader->ncid, &reader->base.system))
        return fail_incomplete(path, "its settings are missing", error);
    space_kind space = reader->base.system.space;
    if (!find_variable(reader, position_name(space, 0), NC_DOUBLE, true, &reader->positions[0]) ||
        !find_variable(reader, position_name(space, 1), NC_DOUBLE, true, &reader->positions[1]) ||
        !find_variable(reader, "status", NC_BYTE, false, &reader->status))
        return fail_incomplete(path, "its variables do not match its mesh and samples", error);
    for (path_value value = 0; value < PATH_VALUES; value++)
        if (find_variable(reader, stored_path_name(value), NC_DOUBLE, false,
                          &reader->path_values[value]))
            reader->base.path_values |= 1U << value;
    if (~reader->base.path_values & TRIPLET_VALUES)
        reader->base.path_values &= ~TRIPLET_VALUES;
    return LTVE_OK;
}

static ltve_status open_own(const char *path, int ncid, const metadata *stored,
                            track_source **opened, ltve_error *error)
{
    track_reader *reader = malloc(sizeof *reader);
    if (!reader) {
        netcdf_close(ncid);
        return FAIL_MEMORY(error);
    }
    *reader =
        (track_reader){.base = {.fill = fill_patch, .release_scratch = free, .close = close_reader},
                       .path = strdup(path),
                       .ncid = ncid};
    netcdf_lock();
    ltve_status status = reader->path
                             ? netcdf_confirm(ncid, read_header(reader, stored, error), error)
                             : FAIL_MEMORY(error);
    netcdf_unlock();
    if (status == LTVE_OK)
        *opened = &reader->base;
    else
        close_reader(&reader->base);
    return status;
}

static void pass_on_settings(const metadata *stored, metadata *attributes)
{
    static const char *const store_only[] = {"featureType", "coordinates", COMPLETE_ATTRIBUTE};
    metadata_set_all(attributes, stored);
    for (size_t i = 0; i < COUNT_OF(store_only); i++)
        metadata_remove(attributes, store_only[i]);
}

static void pass_on_credit(const metadata *stored, int ncid, metadata *attributes)
{
    text_buffer credit = {0};
    credit_gather(ncid, &credit);
    metadata_set_text(attributes, "history", metadata_text(stored, "history"));
    metadata_set_text(attributes, CREDIT_ATTRIBUTE, text_of(&credit));
    text_release(&credit);
}

ltve_status track_file_open(const char *path, track_source **opened, metadata *attributes,
                            ltve_error *error)
{
    int ncid = 0;
    TRY(netcdf_open(path, &ncid, error));
    metadata stored = {0};
    netcdf_lock();
    metadata_read(&stored, ncid);
    bool own = metadata_find(&stored, FILE_KIND_ATTRIBUTE);
    if (own)
        pass_on_settings(&stored, attributes);
    else
        pass_on_credit(&stored, ncid, attributes);
    netcdf_unlock();
    if (!own)
        netcdf_close(ncid);
    *opened = NULL;
    ltve_status status = own ? open_own(path, ncid, &stored, opened, error) : LTVE_OK;
    metadata_release(&stored);
    return status;
}
