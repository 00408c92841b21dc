#include "read/valid_range.h"

#include <stdlib.h>

#include "base/resources.h"
#include "netcdf/access.h"

/* m/s. Faster values are fill values or spikes, which is what a valid range is for. */
#define REAL_CURRENT 5.0
#define REAL_WIND 90.0
#define TRACE 0.01 /* of a frame's values */
/* One value at this many nodes, and at most of those removed, marks them. */
#define MARKER_NODES 3

typedef struct {
    double low, high, real; /* m/s */
} limits;

static limits limits_of(const layer *source)
{
    const packing *rules = &source->rules;
    double a = rules->lowest * rules->scale + rules->offset;
    double b = rules->highest * rules->scale + rules->offset;
    return (limits){fmin(a, b), fmax(a, b), source->may_be_wind ? REAL_WIND : REAL_CURRENT};
}

static bool is_removed(limits range, double value)
{
    return value < range.low || value > range.high;
}

static bool is_real_loss(limits range, double value)
{
    return is_removed(range, value) && fabs(value) <= range.real;
}

ltve_status read_beyond_range(survey *found, const stored_frame *frame, node_range range,
                              double *values, ltve_error *error)
{
    layer unbounded = *frame->source;
    unbounded.rules = packing_without_range(unbounded.rules);
    return layer_read(&found->files, &unbounded, frame->record, range, values, error);
}

ltve_status valid_range_clear_fills(survey *found, size_t frame, int direction, node_range range,
                                    const uint8_t *flagged, double *values, ltve_error *error)
{
    const frame_list *frames = &found->components[direction].frames;
    limits own = limits_of(frames->items[frame].source);
    size_t count = range.columns * range.rows, first = 0;
    while (first < count && !(flagged[first] && is_removed(own, values[first])))
        first++;
    if (first == count)
        return LTVE_OK;
    const stored_frame *beside = &frames->items[frame ? frame - 1 : frames->count > 1];
    limits other = limits_of(beside->source);
    bool alike = own.low == other.low && own.high == other.high; /* or it has another fill */
    double *there = allocate_doubles(count);
    ltve_status status =
        there ? read_beyond_range(found, beside, range, there, error) : FAIL_MEMORY(error);
    for (size_t i = first; status == LTVE_OK && i < count; i++)
        if (flagged[i] && is_removed(own, values[i]) &&
            (alike ? there[i] == values[i] : isnan(there[i]) || is_removed(other, there[i])))
            values[i] = NAN;
    free(there);
    return status;
}

/* The share of the credible values that the range removes, leaving aside an undeclared fill. */
static double share_lost(limits range, const double *values, size_t count)
{
    double leader = NAN; /* Boyer and Moore's vote for a majority */
    size_t lead = 0, lost = 0, kept = 0, marked = 0;
    for (size_t i = 0; i < count; i++)
        if (is_real_loss(range, values[i])) {
            leader = lead == 0 ? values[i] : leader;
            lead = values[i] == leader ? lead + 1 : lead - 1;
            lost++;
        }
    for (size_t i = 0; i < count; i++) {
        marked += values[i] == leader;
        kept += values[i] >= range.low && values[i] <= range.high;
    }
    if (kept && marked >= MARKER_NODES && 2 * marked > lost)
        lost -= marked;
    return lost ? (double)lost / (double)(lost + kept) : 0;
}

static ltve_status measure(survey *found, const stored_frame *frame, double *share,
                           ltve_error *error)
{
    layer unbounded = *frame->source;
    unbounded.rules = packing_without_range(unbounded.rules);
    double *values = allocate_doubles(found->sample.nodes);
    if (!values)
        return FAIL_MEMORY(error);
    ltve_status status =
        probe_read(&found->sample, &found->files, &unbounded, frame->record, values, error);
    if (status == LTVE_OK)
        *share = share_lost(limits_of(frame->source), values, found->sample.nodes);
    free(values);
    return status;
}

/* `seen` is the share in the nodes that were asked for, which a large grid's probe may miss. */
static ltve_status judge(survey *found, const stored_frame *frame, double seen, ltve_error *error)
{
    const layer *source = frame->source;
    limits range = limits_of(source);
    range.low = range.low < -1e30 ? -INFINITY : range.low;
    range.high = range.high > 1e30 ? INFINITY : range.high;
    double share = 0;
    TRY(measure(found, frame, &share, error));
    label date = label_time(found->calendar, frame->time);
    if (share > TRACE && is_among(found->options->valid_range, "check"))
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s: the valid range of %s, %.4g to %.4g m/s, removes %.3g%% of its values on "
                    "%s, though they look real; keep them with --valid-range ignore, or remove "
                    "them with --valid-range apply",
                    found->files.items[source->file].path, source->name.text, range.low, range.high,
                    100 * share, date.text);
    share = share > 0 ? share : seen;
    if (share == 0)
        judgement_add(
            &found->judged, "range",
            "the valid range of %s, %.4g to %.4g m/s, removes one repeated value, which is "
            "taken as a fill; --valid-range ignore keeps it",
            source->name.text, range.low, range.high);
    if (share > found->range_loss) {
        found->range_loss = share;
        judgement_add(&found->judged, "range",
                      "the valid range of %s, %.4g to %.4g m/s, removes values that look real: at "
                      "worst %.3g%%, on %s; --valid-range ignore keeps them",
                      source->name.text, range.low, range.high, 100 * share, date.text);
    }
    return LTVE_OK;
}

ltve_status valid_range_apply(survey *found, const stored_frame *frame, double *values,
                              size_t count, ltve_error *error)
{
    const packing *rules = &frame->source->rules;
    if (rules->lowest == -DBL_MAX && rules->highest == DBL_MAX)
        return LTVE_OK;
    limits range = limits_of(frame->source);
    bool removes = false, loses = false;
    for (size_t i = 0; i < count; i++) {
        removes |= is_removed(range, values[i]);
        loses |= is_real_loss(range, values[i]);
    }
    if (loses) {
        double seen = share_lost(range, values, count);
        netcdf_lock();
        ltve_status status = judge(found, frame, seen, error);
        netcdf_unlock();
        TRY(status);
    }
    for (size_t i = 0; removes && i < count; i++)
        values[i] = is_removed(range, values[i]) ? NAN : values[i];
    return LTVE_OK;
}
