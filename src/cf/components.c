#include "cf/components.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "netcdf/attributes.h"

#define MOST_LISTED 30

/* In order of preference. */
typedef enum { TOTAL, GEOSTROPHIC, DEPTH_MEAN, WIND } velocity_kind;

typedef struct {
    const char *names[COMPONENT_COUNT];
    velocity_kind kind;
} known_pair;

#define EAST_NORTH(before, after)                                                                  \
    {                                                                                              \
        before "eastward" after, before "northward" after                                          \
    }
#define X_Y(before, after)                                                                         \
    {                                                                                              \
        before "x" after, before "y" after                                                         \
    }

/* Earlier rows win. */
static const known_pair standard_names[] = {
    {EAST_NORTH("", "_sea_water_velocity"), TOTAL},
    {EAST_NORTH("surface_", "_sea_water_velocity"), TOTAL},
    {X_Y("sea_water_", "_velocity"), TOTAL},
    {X_Y("", "_sea_water_velocity"), TOTAL},
    {X_Y("surface_sea_water_", "_velocity"), TOTAL},
    {EAST_NORTH("geostrophic_", "_sea_water_velocity"), GEOSTROPHIC},
    {EAST_NORTH("surface_geostrophic_", "_sea_water_velocity"), GEOSTROPHIC},
    {EAST_NORTH("surface_", "_geostrophic_sea_water_velocity"), GEOSTROPHIC},
    {X_Y("surface_geostrophic_sea_water_", "_velocity"), GEOSTROPHIC},
    {EAST_NORTH("barotropic_", "_sea_water_velocity"), DEPTH_MEAN},
    {X_Y("barotropic_sea_water_", "_velocity"), DEPTH_MEAN},
    {EAST_NORTH("", "_wind"), WIND},
    {X_Y("", "_wind"), WIND},
};

/* Rows of one kind rank equally. */
static const known_pair plain_names[] = {
    {{"u", "v"}, TOTAL},
    {{"uo", "vo"}, TOTAL},
    {{"water_u", "water_v"}, TOTAL},
    {{"utotal", "vtotal"}, TOTAL},
    {{"uvel", "vvel"}, TOTAL},
    {{"ucur", "vcur"}, TOTAL},
    {{"usurf", "vsurf"}, TOTAL},
    {{"ssu", "ssv"}, TOTAL},
    {{"u_velocity", "v_velocity"}, TOTAL},
    {{"u_current", "v_current"}, TOTAL},
    {{"u_eastward", "v_northward"}, TOTAL},
    {{"vozocrtx", "vomecrty"}, TOTAL},
    {EAST_NORTH("", "_eulerian_current_velocity"), TOTAL},
    {EAST_NORTH("", "_sea_water_velocity"), TOTAL},
    {{"ug", "vg"}, GEOSTROPHIC},
    {{"ugos", "vgos"}, GEOSTROPHIC},
    {EAST_NORTH("", "_geostrophic_current_velocity"), GEOSTROPHIC},
    {{"ubar", "vbar"}, DEPTH_MEAN},
    {{"u10", "v10"}, WIND},
    {{"uwnd", "vwnd"}, WIND},
    {{"uas", "vas"}, WIND},
    {EAST_NORTH("", "_wind"), WIND},
};

/* Never the current by themselves. Standard names and plain ones; earlier rows win. */
static const known_pair drifts[] = {
    {X_Y("sea_surface_wave_stokes_drift_", "_velocity"), TOTAL},
    {EAST_NORTH("sea_surface_wave_stokes_drift_", "_velocity"), TOTAL},
    {{"vsdx", "vsdy"}, TOTAL},
    {{"ust", "vst"}, TOTAL},
    {{"uuss", "vuss"}, TOTAL},
    {EAST_NORTH("", "_sea_water_velocity_due_to_tides"), TOTAL},
    {{"utide", "vtide"}, TOTAL},
};

static int find_row(const known_pair *table, size_t count, int direction, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(table[i].names[direction], name) == 0)
            return (int)i;
    return -1;
}

/* A variable called u is not the current if its standard name says that it is something else. */
static bool is_something_else(const char *standard_name, int direction)
{
    static const char *const signs[] = {"_due_to_", "_assuming_",  "anomal",
                                        "sea_ice",  "stokes",      "_error",
                                        "_flag",    "tendency_of", "stress"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcasestr(standard_name, signs[i]))
            return true;
    return find_row(standard_names, COUNT_OF(standard_names), !direction, standard_name) >= 0;
}

static velocity_kind kind_of(identity known)
{
    if (known.by_standard_name >= 0)
        return standard_names[known.by_standard_name].kind;
    return known.by_name >= 0 ? plain_names[known.by_name].kind : TOTAL;
}

identity velocity_identify(wording words, int direction)
{
    const char *standard_name = or_blank(words.standard_name);
    identity known = {
        .by_standard_name =
            find_row(standard_names, COUNT_OF(standard_names), direction, standard_name),
        .by_name = find_row(plain_names, COUNT_OF(plain_names), direction, or_blank(words.name))};
    if (is_something_else(standard_name, direction))
        known.by_name = -1;
    return known;
}

/* By kind, then by standard name, then by having a known name. */
int velocity_rank(wording words, int direction)
{
    identity known = velocity_identify(words, direction);
    if (known.by_standard_name < 0 && known.by_name < 0)
        return INT_MAX;
    int rows = (int)COUNT_OF(standard_names);
    int row = known.by_standard_name >= 0 ? known.by_standard_name : rows;
    bool named = known.by_name >= 0 && plain_names[known.by_name].kind == kind_of(known);
    return 2 * ((int)kind_of(known) * (rows + 1) + row) + !named;
}

/* A variable on one dimension counts, so that an unstructured mesh is refused for what it is. */
static int rank_in(const variable *field, int direction)
{
    return field->rank > 0 ? velocity_rank(words_of(field), direction) : INT_MAX;
}

static ltve_status fail_ambiguous(const catalog *file, int rank, ltve_error *error)
{
    text_buffer lists[COMPONENT_COUNT] = {{0}};
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        for (size_t i = 0; i < file->count; i++)
            if (rank_in(&file->variables[i], direction) == rank)
                text_append(&lists[direction], "%s%s", lists[direction].length ? ", " : "",
                            file->variables[i].name.text);
    error_set(error, LTVE_BAD_INPUT,
              "it has several velocities (eastward: %s; northward: %s); choose with --u and --v",
              text_of(&lists[EASTWARD]), text_of(&lists[NORTHWARD]));
    text_release(&lists[EASTWARD]);
    text_release(&lists[NORTHWARD]);
    return LTVE_BAD_INPUT;
}

static ltve_status find_best(const catalog *file, int direction, const variable **best,
                             ltve_error *error)
{
    int best_rank = INT_MAX;
    bool tied = false;
    for (size_t i = 0; i < file->count; i++) {
        int rank = rank_in(&file->variables[i], direction);
        if (rank < best_rank) {
            *best = &file->variables[i];
            best_rank = rank;
            tied = false;
        } else if (rank == best_rank) {
            tied = *best != NULL;
        }
    }
    return tied ? fail_ambiguous(file, best_rank, error) : LTVE_OK;
}

static int rank_to_add(const variable *field, int direction, bool wind)
{
    if (wind)
        return kind_of(velocity_identify(words_of(field), direction)) == WIND
                   ? rank_in(field, direction)
                   : INT_MAX;
    int row = find_row(drifts, COUNT_OF(drifts), direction, field->standard_name.text);
    row = row < 0 ? find_row(drifts, COUNT_OF(drifts), direction, field->name.text) : row;
    return row < 0 ? INT_MAX : row;
}

const variable *component_to_add(const catalog *file, int direction, bool wind)
{
    const variable *best = NULL;
    int best_rank = INT_MAX;
    for (const variable *field = file->variables; field < file->variables + file->count; field++) {
        int rank = rank_to_add(field, direction, wind);
        best = rank < best_rank ? field : best;
        best_rank = rank < best_rank ? rank : best_rank;
    }
    return best;
}

ltve_status component_choose(const catalog *file, int direction, const char *wanted,
                             component *chosen, ltve_error *error)
{
    *chosen = (component){0};
    if (wanted)
        chosen->field = catalog_find(file, wanted);
    else
        TRY(find_best(file, direction, &chosen->field, error));
    if (!chosen->field)
        return LTVE_OK;
    identity known = velocity_identify(words_of(chosen->field), direction);
    label long_name = attribute_label(file->ncid, chosen->field->id, "long_name");
    known.is_wind = kind_of(known) == WIND ||
                    (known.by_standard_name < 0 && strcasestr(long_name.text, "wind"));
    chosen->known_as = known;
    return LTVE_OK;
}

static bool was_regridded(const catalog *file)
{
    char *history = attribute_text(file->ncid, NC_GLOBAL, "history");
    bool regridded = history && (strcasestr(history, "remap") || strcasestr(history, "regrid"));
    free(history);
    return regridded ||
           attribute_type(file->ncid, NC_GLOBAL, "regrid_method") != NC_NAT; /* xESMF */
}

ltve_status require_compass_direction(const catalog *file, const component *chosen,
                                      ltve_error *error)
{
    int row = chosen->known_as.by_standard_name;
    if (row < 0 || strstr(standard_names[row].names[EASTWARD], "eastward") || !was_regridded(file))
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s is %s and was regridded, so it may still follow the old grid's lines; turn "
                "the vectors to east and north, or if they point so already, give --u and --v",
                chosen->field->name.text, chosen->field->standard_name.text);
}

bool identities_agree(identity a, identity b)
{
    return kind_of(a) == kind_of(b) &&
           ((a.by_standard_name >= 0 && a.by_standard_name == b.by_standard_name) ||
            (a.by_name >= 0 && a.by_name == b.by_name));
}

const char *partner_name(const char *name, int direction)
{
    int row = find_row(plain_names, COUNT_OF(plain_names), direction, name);
    return row >= 0 ? plain_names[row].names[!direction] : NULL;
}

void list_fields(const catalog *file, text_buffer *list)
{
    size_t listed = 0;
    for (size_t i = 0; i < file->count && listed <= MOST_LISTED; i++)
        if (file->variables[i].rank >= 2) {
            text_append(list, "%s%s", listed ? ", " : "",
                        listed < MOST_LISTED ? file->variables[i].name.text : "...");
            listed++;
        }
    if (listed == 0)
        text_append(list, "none");
}
