#include "pipeline/outline.h"

#include <math.h>

#include "grid/chart/chart.h"
#include "netcdf/format_version.h"

#define CELL_ATTRIBUTE "input_spacing"

bool domain_is_cut(const currents *data, const grid_domain *nodes)
{
    if (data->was_cut)
        return true;
    if (data->chart) {
        const model_part *part = &chart_layout_of(data->chart)->part;
        return part->nodes.columns < part->data->x.count || part->nodes.rows < part->data->y.count;
    }
    size_t rows = 0;
    for (size_t row = 0; row < data->y.count; row++)
        rows += data->system.space != SPACE_SPHERE || fabs(data->y.nodes[row]) <= LATITUDE_LIMIT;
    return nodes->x.count < data->x.count || nodes->y.count < rows;
}

study_outline outline_of_study(const study *work)
{
    const currents *data = work->velocity.data;
    study_outline outline = {.space = work->system.space,
                             .spacing = work->plan.mesh.dy,
                             .samples = work->plan.samples,
                             .domain_can_grow = true,
                             .gaps_filled = work->coast.rules.fill_gaps};
    if (!data)
        return outline;
    outline.domain_can_grow = domain_is_cut(data, &work->nodes);
    outline.has_quality_flags = data->has_quality_flags;
    /* A refined grid says nothing of the currents' own detail, and stations draw no picture. */
    if (!(data->inherited_step > 0) && !work->options->seeds)
        outline.cell = data->chart ? chart_layout_of(data->chart)->outline.cell
                                   : fmin(axis_spacing(work->nodes.x), axis_spacing(work->nodes.y));
    return outline;
}

void describe_outline(study_outline outline, metadata *attributes)
{
    metadata_set_number(attributes, DOMAIN_CUT_ATTRIBUTE, outline.domain_can_grow);
    if (outline.cell > 0)
        metadata_set_number(attributes, CELL_ATTRIBUTE, outline.cell);
}

study_outline outline_of_store(const track_source *tracks, const metadata *stored)
{
    return (study_outline){.space = tracks->system.space,
                           .spacing = tracks->mesh.dy,
                           .cell = fmax(metadata_number(stored, CELL_ATTRIBUTE, 0), 0),
                           .samples = tracks->samples,
                           .domain_can_grow = metadata_number(stored, DOMAIN_CUT_ATTRIBUTE, 0) != 0,
                           .gaps_filled = is_among(metadata_text(stored, "gaps"), "fill")};
}
