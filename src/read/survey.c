#include "read/survey.h"

#include <stdio.h>
#include <stdlib.h>

#include "cf/credit.h"
#include "cf/units.h"
#include "netcdf/access.h"
#include "netcdf/attributes.h"
#include "netcdf/format_version.h"
#include "read/masks.h"
#include "read/quality.h"
#include "read/remembered.h"
#include "read/slabs.h"

#define MANY_FILES 200 /* enough for the wait to deserve a progress bar, and to be spared */

static const char *path_of(const survey *found, const layer *source)
{
    return found->files.items[source->file].path;
}

static ltve_status fail_other_grid(const survey *found, const layer *source, bool is_partner,
                                   const char *difference, ltve_error *error)
{
    const layer *first = found->grid_source;
    return FAIL(error, LTVE_BAD_INPUT, "%s is not on the grid of %s in %s (%s); %s",
                source->name.text, first->name.text, path_of(found, first), difference,
                is_partner ? "nor is it staggered by half a cell"
                           : "all inputs must share one grid");
}

static ltve_status join_grid(const visit *at, const horizontal_axes *axes, bool is_partner,
                             layer *source, ltve_error *error)
{
    survey *found = at->found;
    if (!found->grid_source) {
        found->grid_source = source;
        found->space = axes->space;
    }
    if (axes->space != found->space)
        return fail_other_grid(found, source, false, "the axes have other units", error);
    bool sphere = axes->space == SPACE_SPHERE;
    text_buffer difference = {0};
    ltve_status status =
        shared_axis_add(&found->x, &at->file, axes->x, sphere ? AXIS_LONGITUDE : AXIS_LENGTH,
                        &source->stored_columns, &difference, error);
    if (source->stored_columns) {
        source->column_count = found->x.reference->normal.count;
        status =
            shared_axis_add(&found->y, &at->file, axes->y, sphere ? AXIS_LATITUDE : AXIS_LENGTH,
                            &source->stored_rows, &difference, error);
    }
    found->may_be_native |= status == LTVE_OK && !source->stored_rows && is_partner;
    if (status == LTVE_OK && !source->stored_rows)
        status = fail_other_grid(found, source, is_partner, text_of(&difference), error);
    text_release(&difference);
    return status;
}

ltve_status survey_add_layer(const visit *at, const variable *field, const layout *used,
                             bool is_partner, layer **list, ltve_error *error)
{
    layer *source = malloc(sizeof *source);
    if (!source)
        return FAIL_MEMORY(error);
    *source = (layer){.next = *list,
                      .file = at->index,
                      .x_position = used->axes.x.position,
                      .y_position = used->axes.y.position,
                      .time_position = used->time.position,
                      .level_position = used->depth.position,
                      .level_index = used->depth.index,
                      .version_position = used->version_position,
                      .version_count = used->version_count,
                      .slabs = at->found->slabs};
    *list = source;
    TRY(layer_describe(&at->file, field, source, error));
    return at->found->native ? LTVE_OK : join_grid(at, &used->axes, is_partner, source, error);
}

static const char *units_for(const visit *at, const variable *field)
{
    return at->options->velocity_units ? at->options->velocity_units : field->units.text;
}

static ltve_status convert_units(const visit *at, const variable *field, packing *rules,
                                 ltve_error *error)
{
    const char *units = units_for(at, field);
    double factor = 1;
    if (!units[0])
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s has no units; give them with --velocity-units, such as m/s or cm/s",
                    field->name.text);
    if (!unit_factor(units, MEASURE_SPEED, &factor))
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s is in '%s', which is not a known unit of speed; if it is a velocity, give "
                    "its units with --velocity-units",
                    field->name.text, units);
    rules->scale *= factor;
    rules->offset *= factor;
    if (is_among(at->options->valid_range, "ignore"))
        *rules = packing_without_range(*rules);
    return LTVE_OK;
}

static ltve_status require_same_setting(const survey *found, const layer *source,
                                        calendar_kind calendar, optional_number depth,
                                        ltve_error *error)
{
    const char *name = source->name.text, *other_name = found->first_velocity->name.text;
    const char *other = path_of(found, found->first_velocity);
    if ((calendar == CALENDAR_NONE) != (found->calendar == CALENDAR_NONE))
        return FAIL(error, LTVE_BAD_INPUT, "%s has %s time coordinate, unlike %s in %s", name,
                    calendar == CALENDAR_NONE ? "no" : "a", other_name, other);
    if (calendar != found->calendar)
        return FAIL(error, LTVE_BAD_INPUT, "its calendar is %s, but that of %s is %s",
                    calendar_name(calendar), other, calendar_name(found->calendar));
    optional_number expected = found->depth.depth;
    if (!depths_agree(depth, expected))
        return FAIL(error, LTVE_BAD_INPUT, "the depth of %s is %s, but that of %s in %s is %s",
                    name, depth.given ? label_depth(depth).text : "not stated", other_name, other,
                    expected.given ? label_depth(expected).text : "not stated");
    return LTVE_OK;
}

static ltve_status add_frames(visit *at, const variable *field, const layout *used,
                              frame_list *frames, ltve_error *error)
{
    survey *found = at->found;
    const layer *source = found->velocities;
    coordinates system = {used->axes.space, CALENDAR_NONE};
    double *times = NULL;
    size_t count = 1;
    if (used->time.coordinate)
        TRY(time_axis_read(&at->file, &used->time, &system, &times, &count, error));
    ltve_status status = frame_list_add(frames, source, times ? times : &(double){0}, count, error);
    free(times);
    TRY(status);
    if (!found->first_velocity) {
        found->first_velocity = source;
        found->calendar = system.calendar;
        found->depth = used->depth;
        found->is_own = at->own_kind.text[0];
        (void)snprintf(found->units.text, sizeof found->units.text, "%s", units_for(at, field));
    }
    at->form = digest_number(at->form, system.calendar);
    at->form = digest_text(at->form, label_depth(used->depth.depth).text);
    at->form = digest_text(at->form, field->standard_name.text);
    return require_same_setting(found, source, system.calendar, used->depth.depth, error);
}

static ltve_status lay_out(const visit *at, const variable *field, layout *used, ltve_error *error)
{
    survey *found = at->found;
    TRY(found->native ? native_lay_out(found->native, &at->file, field, used, error)
                      : layout_read(&at->file, field, at->options, used, error));
    return layout_judge(&at->file, field, used, at->options, &found->judged, error);
}

static ltve_status add_component(visit *at, const component *chosen, int direction,
                                 ltve_error *error)
{
    survey *found = at->found;
    surveyed_component *gathered = &found->components[direction];
    const variable *field = chosen[direction].field;
    identity known_as = chosen[direction].known_as;
    if (gathered->first && !at->wanted[direction] &&
        !identities_agree(known_as, gathered->known_as))
        return FAIL(error, LTVE_BAD_INPUT,
                    "its %s is not the same kind of velocity as %s in %s; choose with --u and --v",
                    field->name.text, gathered->first->name.text, path_of(found, gathered->first));
    layout used;
    ltve_status status = lay_out(at, field, &used, error);
    found->may_be_native |= status != LTVE_OK;
    TRY(status);
    if (used.axes.space == SPACE_SPHERE && !at->wanted[direction])
        TRY(require_compass_direction(&at->file, &chosen[direction], error));
    if (at->options->depth.given && !used.depth.depth.given)
        return FAIL(error, LTVE_BAD_INPUT, "%s has no depth levels; leave out --depth",
                    field->name.text);
    TRY(survey_add_layer(at, field, &used, !gathered->first, &found->velocities, error));
    if (found->native)
        TRY(native_join(found->native, &at->file, field, direction, &used, found->velocities,
                        &at->form, error));
    /* velocity.nc calls everything a current, and its inputs have been checked already. */
    found->velocities->may_be_wind = known_as.is_wind || at->own_kind.text[0];
    TRY(convert_units(at, field, &found->velocities->rules, error));
    TRY(quality_link(at, field, found->velocities, error));
    if (!gathered->first) {
        gathered->first = found->velocities;
        gathered->known_as = known_as;
    }
    return add_frames(at, field, &used, &gathered->frames, error);
}

static ltve_status fail_absent(const visit *at, int direction, ltve_error *error)
{
    if (is_among(at->own_kind.text, "trajectories fields"))
        return FAIL(error, LTVE_BAD_INPUT, "it holds %s that ltve wrote, not currents",
                    at->own_kind.text);
    text_buffer fields = {0};
    list_fields(&at->file, &fields);
    if (at->wanted[direction])
        error_set(error, LTVE_BAD_INPUT, "it has no variable '%s' for --%c; its fields are: %s",
                  at->wanted[direction], "uv"[direction], text_of(&fields));
    else
        error_set(error, LTVE_BAD_INPUT,
                  "found no %s velocity; name the variables with --u and --v; its fields are: %s",
                  direction == EASTWARD ? "eastward" : "northward", text_of(&fields));
    text_release(&fields);
    return LTVE_BAD_INPUT;
}

/* A folder may also hold bathymetry, or results. Any other file with times may hold frames that
 * would be missed, so it is never passed over. */
static ltve_status pass_over(const visit *at, ltve_error *error)
{
    input_file *input = &at->found->files.items[at->index];
    if (input->named || (!at->own_kind.text[0] && has_times(&at->file)))
        return fail_absent(at, EASTWARD, error);
    input->is_result = at->own_kind.text[0];
    input->left_out = true;
    return LTVE_OK;
}

static void add_credit(visit *at)
{
    text_buffer own = {0};
    credit_gather(at->file.ncid, &own);
    at->credit = digest_text(DIGEST_START, text_of(&own));
    text_release(&own);
    credit_gather(at->file.ncid, &at->found->credit);
}

static ltve_status survey_catalog(visit *at, ltve_error *error)
{
    component chosen[COMPONENT_COUNT];
    bool useful = false;
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        TRY(component_choose(&at->file, direction, at->wanted[direction], &chosen[direction],
                             error));
    if (chosen[EASTWARD].field && chosen[EASTWARD].field == chosen[NORTHWARD].field)
        return FAIL(error, LTVE_USAGE, "%s cannot be both --u and --v",
                    chosen[EASTWARD].field->name.text);
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        if (chosen[direction].field) {
            TRY(add_component(at, chosen, direction, error));
            useful = true;
        }
    if (useful)
        add_credit(at);
    if (!at->found->native)
        TRY(masks_add(at, &useful, error));
    else if (!useful && !at->own_kind.text[0])
        TRY(native_offer(at->found->native, &at->file, at->index, &useful, error));
    return useful ? LTVE_OK : pass_over(at, error);
}

/* Reported against the first file that has the other component, or else the first of all. */
static ltve_status explain_absence(visit *at, ltve_error *error)
{
    return fail_absent(at, at->found->components[EASTWARD].first ? NORTHWARD : EASTWARD, error);
}

static ltve_status visit_file(visit *at, size_t index, ltve_status (*action)(visit *, ltve_error *),
                              ltve_error *error)
{
    const char *path = at->found->files.items[index].path;
    int ncid = 0;
    at->index = index;
    at->form = DIGEST_START;
    netcdf_lock();
    ltve_status status = input_files_open(&at->found->files, index, &ncid, error);
    if (status == LTVE_OK)
        status = require_known_format(ncid, path, error);
    if (status == LTVE_OK) {
        at->own_kind = attribute_label(ncid, NC_GLOBAL, FILE_KIND_ATTRIBUTE);
        status = catalog_read(ncid, &at->file, error);
        if (status == LTVE_OK)
            status = action(at, error);
        if (status == LTVE_BAD_INPUT && !at->found->native)
            at->found->may_be_native |= native_may_explain(&at->file);
        if (status != LTVE_OK)
            status = netcdf_confirm(ncid, error_prefix(error, "%s", path), error);
        free(at->file.variables);
    }
    netcdf_unlock();
    return status;
}

static ltve_status require_pair(visit *at, ltve_error *error)
{
    const survey *found = at->found;
    const surveyed_component *u = &found->components[EASTWARD], *v = &found->components[NORTHWARD];
    if (!u->first || !v->first)
        return visit_file(at, found->first_velocity ? found->first_velocity->file : 0,
                          explain_absence, error);
    if (!(at->wanted[EASTWARD] && at->wanted[NORTHWARD]) &&
        !identities_agree(u->known_as, v->known_as))
        return FAIL(error, LTVE_BAD_INPUT, "%s: %s and %s may not be a pair; give both --u and --v",
                    path_of(found, u->first), u->first->name.text, v->first->name.text);
    return LTVE_OK;
}

static ltve_status visit_all(visit *at, remembered *known, ltve_error *error)
{
    size_t count = at->found->files.count;
    for (size_t i = 0; i < count; i++) {
        bool recalled = false;
        TRY(remembered_recall(known, at->found, i, &recalled, error));
        if (recalled)
            continue;
        TRY(visit_file(at, i, survey_catalog, error));
        remembered_add(known, at);
        if (count >= MANY_FILES)
            TRY(observer_progress(at->watcher, "Opening files", (double)i / (double)count, error));
    }
    return count >= MANY_FILES ? observer_progress(at->watcher, "Opening files", 1, error)
                               : LTVE_OK;
}

ltve_status survey_files(survey *found, const observer *watcher, ltve_error *error)
{
    const settings *options = found->options;
    visit at = {
        .found = found, .options = options, .wanted = {options->u, options->v}, .watcher = watcher};
    for (int direction = 0; direction < COMPONENT_COUNT; direction++)
        if (at.wanted[direction] && !at.wanted[!direction])
            at.wanted[!direction] = partner_name(at.wanted[direction], direction);
    if (!(found->slabs = slabs_create()))
        return FAIL_MEMORY(error);
    remembered *known = found->files.count >= MANY_FILES ? remembered_open(found) : NULL;
    ltve_status status = visit_all(&at, known, error);
    remembered_close(known, watcher);
    return status == LTVE_OK ? require_pair(&at, error) : status;
}

void survey_release(survey *found)
{
    input_files_release(&found->files);
    layers_free(found->velocities);
    layers_free(found->masks);
    frame_list_release(&found->components[EASTWARD].frames);
    frame_list_release(&found->components[NORTHWARD].frames);
    slabs_free(found->slabs);
    native_free(found->native);
    free(found->motions);
    free(found->lost);
    free(found->checked);
    text_release(&found->check_names);
    shared_axis_release(&found->x);
    shared_axis_release(&found->y);
    text_release(&found->credit);
}
