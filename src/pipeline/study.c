#include "pipeline/study.h"

#include <math.h>
#include <string.h>

#include "grid/chart/chart.h"
#include "pipeline/coast_rules.h"
#include "pipeline/model_study.h"
#include "pipeline/path_plan.h"
#include "pipeline/station_study.h"
#include "settings/latest.h"
#include "stations/meshes.h"
#include "tracks/mesh.h"

#define CLOSEST_FAST_SEEDS 64 /* to a cell */

static const box NO_EDGES = {-INFINITY, INFINITY, -INFINITY, INFINITY};

static ltve_status resolve_typed_window(const settings *options, calendar_kind calendar,
                                        time_window *window, ltve_error *error)
{
    window->allow_gaps = options->allow_gaps;
    window->steady = options->steady;
    if (options->duration.given)
        TRY(duration_resolve(options->duration, calendar, "--duration", &window->duration, error));
    return LTVE_OK;
}

ltve_status window_in_data(const currents *data, const settings *options, time_window *window,
                           ltve_error *error)
{
    *window = (time_window){.start = currents_begin(data),
                            .usual_of = data->times,
                            .usual_interval = usual_interval(data->times, data->frame_count)};
    TRY(resolve_typed_window(options, data->system.calendar, window, error));
    double latest = latest_start(options, currents_end(data), window->duration);
    if (options->start.given)
        TRY(start_resolve(options, data->system.calendar, latest, &window->start, error));
    /* A series steps forward, so its backward windows begin as early as they can. */
    if (!options->start.given && window->duration < 0)
        window->start = !options->every.given ? currents_end(data)
                        : options->steady     ? window->start
                                              : window->start - window->duration;
    return LTVE_OK;
}

static ltve_status settle_rectilinear(study *work, double *spacing, ltve_error *error)
{
    const settings *options = work->options;
    const optional_box *region = &options->region;
    TRY(domain_select(work->velocity.data, options->domain, &work->nodes, error));
    work->region = work->nodes.extent;
    if (region->given) {
        TRY(box_resolve(region->value, work->system.space, "--region", &work->region, error));
        TRY(domain_place_region(&work->nodes, work->system.space, work->region, error));
    }
    work->domain = work->nodes.extent;
    *spacing = fmin(axis_spacing(work->nodes.x), axis_spacing(work->nodes.y));
    return LTVE_OK;
}

static ltve_status settle_gridded(study *work, const settings *options, bool checkpointed,
                                  double *spacing, ltve_error *error)
{
    if (!options->duration.given)
        return FAIL(error, LTVE_USAGE, "--duration is required, as in --duration 30d");
    TRY(coast_rules_check(work->velocity.data, options, error));
    work->coast.rules = coast_rules(work->velocity.data, options);
    TRY(window_in_data(work->velocity.data, options, &work->window, error));
    TRY(work->velocity.data->model ? model_study_settle(work, spacing, error)
                                   : settle_rectilinear(work, spacing, error));
    currents *data = work->velocity.data;
    frame_range frames;
    TRY(window_frames(data, work->window, &frames, error));
    return frame_cache_init(&work->cache, data, &work->nodes, checkpointed, error);
}

static ltve_status settle_formula_boxes(study *work, const settings *options, ltve_error *error)
{
    const optional_box *region = &options->region, *domain = &options->domain;
    space_kind space = work->system.space;
    work->region = work->velocity.formula->region;
    work->domain = NO_EDGES;
    if (domain->given) {
        TRY(box_resolve(domain->value, space, "--domain", &work->domain, error));
        work->region = work->domain;
    }
    if (region->given)
        TRY(box_resolve(region->value, space, "--region", &work->region, error));
    if (!domain->given && work->velocity.formula->stops_at_region)
        work->domain = work->region;
    if (space == SPACE_SPHERE) {
        work->domain.south = fmax(work->domain.south, -LATITUDE_LIMIT);
        work->domain.north = fmin(work->domain.north, LATITUDE_LIMIT);
    }
    if (work->region.west < work->domain.west || work->region.east > work->domain.east ||
        work->region.south < work->domain.south || work->region.north > work->domain.north)
        return FAIL(error, LTVE_USAGE, "--region %s reaches outside the domain, %s (W,E,S,N)",
                    label_box(work->region).text, label_box(work->domain).text);
    return LTVE_OK;
}

static ltve_status settle_formula(study *work, const settings *options, double *spacing,
                                  ltve_error *error)
{
    const flow_formula *formula = work->velocity.formula;
    EACH_SETTING (row)
        if (row->for_files && settings_given(options, row))
            return FAIL(error, LTVE_USAGE, "%s is for files, not for --flow",
                        setting_option(row).text);
    if (!formula->spacing &&
        !((options->region.given || options->domain.given) && options->spacing.given &&
          options->step.given && options->duration.given))
        return FAIL(error, LTVE_USAGE,
                    "a velocity function needs a region, spacing, duration and step");
    work->window.duration = formula->duration;
    work->plan.longest_step = formula->step;
    *spacing = formula->spacing;
    TRY(resolve_typed_window(options, work->system.calendar, &work->window, error));
    if (options->start.given)
        TRY(moment_resolve(options->start, work->system.calendar, "--start", &work->window.start,
                           error));
    return settle_formula_boxes(work, options, error);
}

ltve_status study_open(study *work, velocity_input velocity, const settings *options,
                       bool checkpointed, const observer *watcher, ltve_error *error)
{
    *work = (study){.velocity = velocity,
                    .options = options,
                    .system = velocity.data ? velocity.data->system : velocity.formula->system,
                    .plan.samples = options->samples,
                    .plan.extend = strcmp(options->boundary, "extend") == 0};
    TRY(require_sample_count((double)work->plan.samples, error));

    double spacing = 0;
    TRY(velocity.data ? settle_gridded(work, options, checkpointed, &spacing, error)
                      : settle_formula(work, options, &spacing, error));
    work->plan.start = work->window.start;
    work->plan.duration = work->window.duration;
    if (options->step.given) {
        TRY(duration_resolve(options->step, work->system.calendar, "--step",
                             &work->plan.longest_step, error));
        if (work->plan.longest_step < 0)
            return FAIL(error, LTVE_USAGE, "--step must be above zero, even going backward");
    }
    TRY(plan_paths(work, error));
    bool sphere = work->system.space == SPACE_SPHERE;
    bool periodic = work->plane     ? sphere
                    : velocity.data ? work->nodes.periodic
                                    : sphere && isinf(work->domain.east);
    if (options->spacing.given)
        TRY(distance_resolve(options->spacing, work->system.space, "--spacing", &spacing, error));
    TRY(mesh_over(work->region, spacing, periodic, &work->plan.mesh, error));
    TRY(station_study_settle(work, periodic, error));
    const added_frame within = {
        work->system, work->region, work->domain, work->window, work->coast.rules.fill_gaps,
        checkpointed};
    return added_inputs_open(&work->added, options, within, watcher, error);
}

frame_cache *study_input(study *work, size_t index)
{
    if (!work->velocity.data || index > work->added.count)
        return NULL;
    return index ? &work->added.inputs[index - 1].cache : &work->cache;
}

void study_release(study *work)
{
    added_inputs_release(&work->added);
    coastal_release(&work->coast);
    frame_cache_release(&work->cache);
    domain_release(&work->nodes);
    station_set_release(&work->stations);
    if (work->plane)
        work->plane->close(work->plane);
}

/* Without --step, the method and the precision are those that are fastest within the error budget.
 * Their errors are not smooth from seed to seed, so very close seeds cannot afford them. */
static void choose_numerics(study *work, integration *plan)
{
    const grid_domain *nodes = &work->nodes;
    if (work->release_1_numerics)
        return;
    double cell = work->plane ? chart_layout_of(work->plane->chart)->outline.cell
                              : fmin(axis_spacing(nodes->x), axis_spacing(nodes->y));
    plan->multistep = !plan->longest_step && plan->mesh.dx * CLOSEST_FAST_SEEDS >= cell;
    work->cache.single_precision = plan->multistep;
    work->cache.home = work->plane
                           ? model_study_home(work)
                           : nodes_near(nodes, work->system.space, work->region, plan->duration);
}

ltve_status study_tracks(study *work, double start, const execution *how, track_source **tracks,
                         window_record *record, ltve_error *error)
{
    integration plan = work->plan;
    time_window window = work->window;
    plan.start = window.start = start;
    *record = (window_record){0};
    flow *field = NULL;
    if (work->velocity.data) {
        gridded_flow *gridded = NULL;
        choose_numerics(work, &plan);
        TRY(coastal_flow_open(&work->coast, &work->cache, window, how, &gridded, error));
        field = &gridded->base;
        record->frames = gridded->frames;
        double step = gridded_flow_default_step(gridded, work->release_1_numerics);
        const velocity_sum sum = {
            .currents = gridded, .space = work->system.space, .slip = work->coast.rules.slip};
        if (work->added.count)
            TRY(added_flow_open(&work->added, sum, window, how, &field, &step, error));
        if (!plan.longest_step)
            plan.longest_step = step;
    } else {
        TRY(formula_flow_open(work->velocity.formula, work->domain, how->level, &field, error));
    }
    record->precision = work->cache.single_precision ? "single" : "double";
    TRY(integrator_open(field, &plan, how, tracks, &record->method, &record->step, error));
    const station_set *stations = study_stations(work);
    return stations ? station_tracks_open(stations, tracks, error) : LTVE_OK;
}
