#include "foreign/layout.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/resources.h"
#include "foreign/meaning.h"
#include "netcdf/attributes.h"

#define MAX_SLOTS 1e6
#define NOT_TRACKS "this is not a trajectory file: "
#define USE_RUN "; to start from velocities, use `ltve run`"

/* How a coordinate is recognised. The lists end with NULL. */
typedef struct {
    const char *standard_name, *names[3], *units;
} role;

static const role longitude = {"longitude", {"lon", "longitude"}, "degrees_east"};
static const role latitude = {"latitude", {"lat", "latitude"}, "degrees_north"};
static const role easting = {"projection_x_coordinate", {"x"}, NULL};
static const role northing = {"projection_y_coordinate", {"y"}, NULL};
static const role instant = {"time", {"time", "t"}, NULL};

typedef struct {
    int id, rank, dimensions[2];
    char name[NC_MAX_NAME + 1];
} candidate;

/* False unless the variable is a numeric vector or matrix. */
static bool inspect(int ncid, int id, candidate *found)
{
    nc_type type = NC_NAT;
    *found = (candidate){.id = id};
    return nc_inq_var(ncid, id, found->name, &type, &found->rank, NULL, NULL) == NC_NOERR &&
           type_is_numeric(type) && found->rank >= 1 && found->rank <= 2 &&
           nc_inq_vardimid(ncid, id, found->dimensions) == NC_NOERR;
}

static int evidence(int ncid, const candidate *variable, const role *wanted)
{
    int score = 0;
    for (const char *const *name = wanted->names; *name; name++)
        score += strcasecmp(variable->name, *name) == 0 ? 2 : 0;
    label standard_name = attribute_label(ncid, variable->id, "standard_name");
    score += strcasecmp(standard_name.text, wanted->standard_name) == 0 ? 3 : 0;
    label units = attribute_label(ncid, variable->id, "units");
    return score + (wanted->units && strcasecmp(units.text, wanted->units) == 0);
}

/* A matrix beats any vector, such as the place or time of each release. */
static bool find_role(int ncid, const role *wanted, candidate *best)
{
    int count = 0, best_score = 0;
    nc_inq_nvars(ncid, &count);
    for (int id = 0; id < count; id++) {
        candidate variable;
        int score = inspect(ncid, id, &variable) ? evidence(ncid, &variable, wanted) : 0;
        if (score > 0 && score + 10 * variable.rank > best_score) {
            best_score = score + 10 * variable.rank;
            *best = variable;
        }
    }
    return best_score > 0;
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
static foreign_shape shape_of(const candidate *variable, int tracks, int slots)
{
    const int *own = variable->dimensions;
    if (variable->rank == 1)
        return own[0] != slots ? SHAPE_ABSENT : tracks < 0 ? SHAPE_RAGGED : SHAPE_SHARED;
    if (own[0] == tracks && own[1] == slots)
        return SHAPE_BY_TRACK;
    return own[0] == slots && own[1] == tracks ? SHAPE_BY_SLOT : SHAPE_ABSENT;
}

static ltve_status adopt(int ncid, const candidate *found, foreign_shape shape,
                         foreign_variable *variable, ltve_error *error)
{
    *variable = (foreign_variable){.id = found->id, .shape = shape};
    if (packing_read(ncid, found->id, &variable->rules, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", found->name);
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
static ltve_status read_lengths(foreign_layout *layout, int slot_dimension, ltve_error *error)
{
    int ncid = layout->ncid, id = variable_with(ncid, "sample_dimension");
    candidate lengths;
    if (variable_with(ncid, "instance_dimension") >= 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "indexed ragged arrays are not supported; save the tracks as (trajectory, obs) "
                    "arrays or as a contiguous ragged array");
    if (id < 0 || !inspect(ncid, id, &lengths) || lengths.rank != 1)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its positions are one list, as in a single track or a ragged array with no "
                    "`sample_dimension` attribute; save the tracks as (trajectory, obs) arrays");
    size_t total = 0;
    nc_inq_dimlen(ncid, slot_dimension, &total);
    nc_inq_dimlen(ncid, lengths.dimensions[0], &layout->tracks);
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
                    lengths.name, total);
    return LTVE_OK;
}

/* OpenDrift marks the last position of a particle that it has deactivated. */
static ltve_status find_state(foreign_layout *layout, int tracks, int slots, ltve_error *error)
{
    int id = 0;
    candidate state;
    if (nc_inq_varid(layout->ncid, "status", &id) != NC_NOERR || !inspect(layout->ncid, id, &state))
        return LTVE_OK;
    layout->active = foreign_flag_value(layout->ncid, id, "active");
    layout->seeded_on_land = foreign_flag_value(layout->ncid, id, "seeded_on_land");
    if (isnan(layout->active))
        return LTVE_OK;
    return adopt(layout->ncid, &state, shape_of(&state, tracks, slots), &layout->state, error);
}

static ltve_status find_shapes(foreign_layout *layout, const candidate *x, const candidate *y,
                               const candidate *time, ltve_error *error)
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
                    x->name, y->name, time->name);
    if (time_shape == SHAPE_SHARED && counts_tracks(ncid, slots))
        return FAIL(error, LTVE_BAD_INPUT, "'%s' gives one time for each track, not each position",
                    time->name);
    if (x->rank == 1) {
        TRY(read_lengths(layout, slots, error));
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
    return find_state(layout, tracks, slots, error);
}

ltve_status foreign_layout_find(int ncid, const observer *watcher, foreign_layout *layout,
                                ltve_error *error)
{
    *layout = (foreign_layout){.ncid = ncid};
    candidate x, y, time;
    bool geographic = find_role(ncid, &longitude, &x) && find_role(ncid, &latitude, &y);
    if (!geographic && !(find_role(ncid, &easting, &x) && find_role(ncid, &northing, &y)))
        return FAIL(error, LTVE_BAD_INPUT,
                    NOT_TRACKS "it has neither longitude and latitude nor x and y" USE_RUN);
    if (!find_role(ncid, &instant, &time))
        return FAIL(error, LTVE_BAD_INPUT, NOT_TRACKS "it has no times for its positions" USE_RUN);
    TRY(find_shapes(layout, &x, &y, &time, error));
    if (foreign_space(ncid, x.id, y.id, geographic, &layout->system.space, error) != LTVE_OK)
        return error_prefix(error, "variables '%s' and '%s'", x.name, y.name);
    if (foreign_clock(ncid, time.id, watcher, &layout->clock, error) != LTVE_OK)
        return error_prefix(error, "variable '%s'", time.name);
    layout->system.calendar = layout->clock.calendar;
    if (layout->system.space == SPACE_SPHERE && layout->system.calendar == CALENDAR_NONE)
        return FAIL(error, LTVE_BAD_INPUT,
                    "variable '%s' has no units; give it some, such as 'hours since 2014-01-01'",
                    time.name);
    return LTVE_OK;
}
