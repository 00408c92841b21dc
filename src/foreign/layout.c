#include "foreign/layout.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/resources.h"
#include "cf/flags.h"
#include "cf/time_axis.h"
#include "netcdf/attributes.h"

#define MAX_SLOTS 1e6
#define NOT_TRACKS "this is not a trajectory file: "
#define USE_RUN "; to start from velocities, use `ltve run`"

static bool is_vector_or_matrix(const variable *candidate)
{
    return candidate && candidate->rank >= 1 && candidate->rank <= 2;
}

/* A matrix beats any vector, such as the place or time of each release. Names such as lon_error
 * do not count, nor do the units of a time: tracks carry many other variables. */
static const variable *find_role(const catalog *file, role wanted)
{
    const variable *best = NULL;
    int best_score = 0;
    for (size_t i = 0; i < file->count; i++) {
        const variable *candidate = &file->variables[i];
        unsigned signs = is_vector_or_matrix(candidate) ? variable_evidence(candidate, wanted) : 0;
        int score = (signs & BY_STANDARD_NAME ? 3 : 0) + (signs & BY_USUAL_NAME ? 2 : 0) +
                    (signs & BY_UNITS && wanted != ROLE_TIME);
        if (score > 0 && score + 10 * candidate->rank > best_score) {
            best_score = score + 10 * candidate->rank;
            best = candidate;
        }
    }
    return best;
}

/* The first variable with this attribute, or -1. */
static int variable_with(int ncid, const char *attribute)
{
    int count = 0;
    nc_inq_nvars(ncid, &count);
    for (int id = 0; id < count; id++)
        if (attribute_type(ncid, id, attribute) != NC_NAT)
            return id;
    return -1;
}

static bool counts_tracks(int ncid, int dimension)
{
    char name[NC_MAX_NAME + 1] = "";
    int id = variable_with(ncid, "cf_role"), rank = 0, dimensions[2];
    if (id >= 0 && nc_inq_varndims(ncid, id, &rank) == NC_NOERR && rank >= 1 && rank <= 2 &&
        nc_inq_vardimid(ncid, id, dimensions) == NC_NOERR)
        return dimensions[0] == dimension;
    nc_inq_dimname(ncid, dimension, name);
    return strcasestr(name, "traj") || strcasestr(name, "particle") || strcasestr(name, "drifter");
}

/* `tracks` is -1 in a ragged file. */
static foreign_shape shape_of(const variable *found, int tracks, int slots)
{
    const int *own = found->dimensions;
    if (found->rank == 1)
        return own[0] != slots ? SHAPE_ABSENT : tracks < 0 ? SHAPE_RAGGED : SHAPE_SHARED;
    if (own[0] == tracks && own[1] == slots)
        return SHAPE_BY_TRACK;
    return own[0] == slots && own[1] == tracks ? SHAPE_BY_SLOT : SHAPE_ABSENT;
}

static ltve_status adopt(int ncid, const variable *found, foreign_shape shape,
                         foreign_variable *adopted, ltve_error *error)
{
    *adopted = (foreign_variable){.id = found->id, .shape = shape};
    if (packing_read(ncid, found->id, &adopted->rules, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", found->name.text);
    return LTVE_OK;
}

static ltve_status require_room(const foreign_layout *layout, ltve_error *error)
{
    if ((double)layout->slots > MAX_SLOTS)
        return FAIL(error, LTVE_TOO_LARGE, "a track has %zu positions, but the limit is %.0f",
                    layout->slots, MAX_SLOTS);
    return require_memory(100.0 * (double)layout->tracks, "a mesh for all its tracks",
                          "split the file into regions", error);
}

/* CF's contiguous ragged array: a vector gives the length of each track. */
static ltve_status read_lengths(const catalog *file, foreign_layout *layout, int slot_dimension,
                                ltve_error *error)
{
    int ncid = layout->ncid, id = variable_with(ncid, "sample_dimension");
    const variable *lengths = NULL;
    for (size_t i = 0; i < file->count; i++)
        if (file->variables[i].id == id)
            lengths = &file->variables[i];
    if (variable_with(ncid, "instance_dimension") >= 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "indexed ragged arrays are not supported; save the tracks as (trajectory, obs) "
                    "arrays or as a contiguous ragged array");
    if (!lengths || lengths->rank != 1)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its positions are one list, as in a single track or a ragged array with no "
                    "`sample_dimension` attribute; save the tracks as (trajectory, obs) arrays");
    size_t total = 0;
    nc_inq_dimlen(ncid, slot_dimension, &total);
    nc_inq_dimlen(ncid, lengths->dimensions[0], &layout->tracks);
    TRY(require_room(layout, error));
    size_t *starts = layout->starts = calloc(layout->tracks + 1, sizeof *starts);
    unsigned *counts = calloc(layout->tracks + 1, sizeof *counts);
    bool read = starts && counts && nc_get_var_uint(ncid, id, counts) == NC_NOERR;
    for (size_t i = 0; read && i < layout->tracks; i++) {
        starts[i + 1] = starts[i] + counts[i];
        layout->slots = counts[i] > layout->slots ? counts[i] : layout->slots;
    }
    free(counts);
    if (!read || starts[layout->tracks] > total)
        return FAIL(error, LTVE_BAD_INPUT,
                    "the track lengths in '%s' do not fit the %zu positions of its ragged array",
                    lengths->name.text, total);
    return LTVE_OK;
}

/* OpenDrift marks the last position of a particle that it has deactivated. */
static ltve_status find_state(const catalog *file, foreign_layout *layout, int tracks, int slots,
                              ltve_error *error)
{
    const variable *state = catalog_find(file, "status");
    if (!is_vector_or_matrix(state))
        return LTVE_OK;
    layout->active = flag_value(layout->ncid, state->id, "active");
    layout->seeded_on_land = flag_value(layout->ncid, state->id, "seeded_on_land");
    if (isnan(layout->active))
        return LTVE_OK;
    return adopt(layout->ncid, state, shape_of(state, tracks, slots), &layout->state, error);
}

static ltve_status find_shapes(const catalog *file, foreign_layout *layout, const variable *x,
                               const variable *y, const variable *time, ltve_error *error)
{
    int ncid = layout->ncid, tracks = -1, slots = x->dimensions[0];
    if (x->rank == 2) {
        bool turned = time->rank == 1 ? time->dimensions[0] == x->dimensions[0]
                                      : counts_tracks(ncid, x->dimensions[1]);
        tracks = x->dimensions[turned];
        slots = x->dimensions[!turned];
    }
    foreign_shape y_shape = shape_of(y, tracks, slots), time_shape = shape_of(time, tracks, slots);
    if (y_shape == SHAPE_ABSENT || y_shape == SHAPE_SHARED || time_shape == SHAPE_ABSENT)
        return FAIL(error, LTVE_BAD_INPUT,
                    NOT_TRACKS "'%s', '%s' and '%s' are the axes of a grid, not positions along "
                               "tracks" USE_RUN,
                    x->name.text, y->name.text, time->name.text);
    if (time_shape == SHAPE_SHARED && counts_tracks(ncid, slots))
        return FAIL(error, LTVE_BAD_INPUT, "'%s' gives one time for each track, not each position",
                    time->name.text);
    if (x->rank == 1) {
        TRY(read_lengths(file, layout, slots, error));
    } else {
        nc_inq_dimlen(ncid, tracks, &layout->tracks);
        nc_inq_dimlen(ncid, slots, &layout->slots);
    }
    TRY(require_room(layout, error));
    if (layout->tracks == 0 || layout->slots == 0)
        return FAIL(error, LTVE_BAD_INPUT, "it holds no positions");
    TRY(adopt(ncid, x, shape_of(x, tracks, slots), &layout->x, error));
    TRY(adopt(ncid, y, y_shape, &layout->y, error));
    TRY(adopt(ncid, time, time_shape, &layout->time, error));
    return find_state(file, layout, tracks, slots, error);
}

static ltve_status find_in(const catalog *file, const observer *watcher, foreign_layout *layout,
                           ltve_error *error)
{
    bool geographic = find_role(file, ROLE_LONGITUDE) && find_role(file, ROLE_LATITUDE);
    const variable *x = find_role(file, geographic ? ROLE_LONGITUDE : ROLE_X);
    const variable *y = find_role(file, geographic ? ROLE_LATITUDE : ROLE_Y);
    const variable *time = find_role(file, ROLE_TIME);
    if (!x || !y)
        return FAIL(error, LTVE_BAD_INPUT,
                    NOT_TRACKS "it has neither longitude and latitude nor x and y" USE_RUN);
    if (!time)
        return FAIL(error, LTVE_BAD_INPUT, NOT_TRACKS "it has no times for its positions" USE_RUN);
    TRY(find_shapes(file, layout, x, y, time, error));
    /* Parcels labels its positions as degrees even when they are metres on a plane. */
    if (is_among(attribute_label(file->ncid, NC_GLOBAL, "parcels_mesh").text, "flat"))
        layout->system.space = SPACE_METRES;
    else if (space_of_units(x->units.text, y->units.text, geographic, &layout->system.space,
                            error) != LTVE_OK)
        return error_prefix(error, "variables '%s' and '%s'", x->name.text, y->name.text);
    if (clock_read(file, time, watcher, &layout->clock, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", time->name.text);
    layout->system.calendar = layout->clock.calendar;
    if (layout->system.space == SPACE_SPHERE && layout->system.calendar == CALENDAR_NONE)
        return FAIL(error, LTVE_BAD_INPUT,
                    "variable '%s' has no units; give it some, such as 'hours since 2014-01-01'",
                    time->name.text);
    return LTVE_OK;
}

ltve_status foreign_layout_find(int ncid, const observer *watcher, foreign_layout *layout,
                                ltve_error *error)
{
    *layout = (foreign_layout){.ncid = ncid};
    catalog file;
    ltve_status status = catalog_read(ncid, &file, error);
    if (status == LTVE_OK)
        status = find_in(&file, watcher, layout, error);
    free(file.variables);
    return status;
}
