#include "read/overlaps.h"

#include <stdlib.h>

#include "base/resources.h"
#include "grid/frame_times.h"

#define SAME_SPEED 1e-6 /* m/s, or relative above 1 m/s: the same value as a float and a double */
#define EARLY_COMPARISONS 8
#define SHORT_INTERVAL 0.6 /* of the one beside it */

static const char *path_of(const survey *found, const stored_frame *frame)
{
    return found->files.items[frame->source->file].path;
}

static label date_of(const survey *found, const stored_frame *frame)
{
    return label_time(found->calendar, frame->time);
}

static ltve_status compare(survey *found, const stored_frame *a, const stored_frame *b,
                           const probe *sample, bool *equal, ltve_error *error)
{
    size_t nodes = sample->nodes;
    double *values = allocate_doubles(2 * nodes);
    if (!values)
        return FAIL_MEMORY(error);
    ltve_status status = probe_read(sample, &found->files, a->source, a->record, values, error);
    if (status == LTVE_OK)
        status = probe_read(sample, &found->files, b->source, b->record, values + nodes, error);
    double packed = packing_error(&a->source->rules) + packing_error(&b->source->rules);
    *equal = true;
    for (size_t i = 0; status == LTVE_OK && i < nodes; i++) {
        double first = values[i], second = values[nodes + i];
        *equal &= (isnan(first) && isnan(second)) ||
                  fabs(first - second) <= packed + SAME_SPEED * fmax(1, fabs(first));
    }
    free(values);
    return status;
}

static ltve_status require_equal(survey *found, const stored_frame *a, const stored_frame *b,
                                 const probe *sample, ltve_error *error)
{
    bool equal = false;
    TRY(compare(found, a, b, sample, &equal, error));
    if (equal)
        return LTVE_OK;
    const char *first = path_of(found, a), *second = path_of(found, b),
               *name = a->source->name.text;
    if (found->calendar == CALENDAR_NONE)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s and %s hold different values of %s, but no time coordinate to order them",
                    first, second, name);
    if (a->source == b->source)
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s: %s has two frames at %s, with different values; if it joins files that "
                    "overlap, give those, with --prefer",
                    first, name, date_of(found, a).text);
    return FAIL(error, LTVE_BAD_INPUT, "%s and %s both hold %s at %s, with different values; %s",
                first, second, name, date_of(found, a).text,
                a->file_start == b->file_start
                    ? "they start together, so --prefer cannot choose: give one of them"
                    : "choose with --prefer later or --prefer earlier");
}

ltve_status repeats_confirm(survey *found, int direction, size_t frame, node_range range,
                            ltve_error *error)
{
    const frame_list *frames = &found->components[direction].frames;
    const stored_frame *kept = &frames->items[frame];
    probe whole = probe_of(range);
    for (size_t i = 0; i < kept->repeat_count; i++)
        TRY(require_equal(found, kept, &frames->repeats[kept->first_repeat + i], &whole, error));
    return LTVE_OK;
}

/* Drops each frame at a time that a preferred file covers. `sign` is 1 if later files win. */
static ltve_status drop_overruled(survey *found, frame_list *frames, double sign, ltve_error *error)
{
    stored_frame *items = frames->items, *covering = calloc(frames->count, sizeof *covering);
    if (!covering)
        return FAIL_MEMORY(error);
    size_t kept = 0, active = 0, entered = 0;
    for (size_t i = 0; i < frames->count; i++) {
        while (entered < frames->count && items[entered].time <= items[i].time + TIME_TOLERANCE)
            covering[active++] = items[entered++];
        bool overruled = false;
        size_t remaining = 0;
        for (size_t j = 0; j < active; j++)
            if (covering[j].until >= items[i].time - TIME_TOLERANCE) {
                overruled |= sign * (covering[j].file_start - items[i].file_start) > TIME_TOLERANCE;
                covering[remaining++] = covering[j];
            }
        active = remaining;
        if (!overruled)
            items[kept++] = items[i];
    }
    if (kept < frames->count)
        judgement_add(&found->judged, "overlap",
                      "left out %zu of %zu frames, whose times a file that starts %s covers",
                      frames->count - kept, frames->count, sign > 0 ? "later" : "earlier");
    frames->count = kept;
    free(covering);
    return LTVE_OK;
}

static ltve_status set_repeats_aside(survey *found, frame_list *frames, ltve_error *error)
{
    stored_frame *items = frames->items;
    size_t kept = 1, repeats = 0;
    for (size_t i = 1; i < frames->count; i++) {
        stored_frame *last = &items[kept - 1];
        if (items[i].time - last->time > TIME_TOLERANCE) {
            items[kept] = items[i];
            items[kept++].first_repeat = repeats;
        } else if (items[i].record != last->record ||
                   !input_files_same(&found->files, items[i].source->file, last->source->file)) {
            if (!frames->repeats && !(frames->repeats = calloc(frames->count, sizeof *items)))
                return FAIL_MEMORY(error);
            if (repeats < EARLY_COMPARISONS)
                TRY(require_equal(found, last, &items[i], &found->sample, error));
            frames->repeats[repeats++] = items[i];
            last->repeat_count++;
        }
    }
    frames->count = kept;
    if (repeats)
        judgement_add(&found->judged, "overlap",
                      "%zu repeated frame%s taken once, and must agree within the packing", repeats,
                      repeats == 1 ? " is" : "s are");
    return LTVE_OK;
}

static ltve_status fail_interleaved(const survey *found, const stored_frame *a,
                                    const stored_frame *b, ltve_error *error)
{
    return FAIL(error, LTVE_BAD_INPUT,
                "the times of %s and %s interleave, as at %s and %s, so they may be two products, "
                "or one with two kinds of time stamp; choose with --prefer later or --prefer "
                "earlier, or keep every frame with --prefer both",
                path_of(found, a), path_of(found, b), date_of(found, a).text,
                date_of(found, b).text);
}

/* Two files that are each a regular series, and whose frames take turns. */
static ltve_status question_interleaving(survey *found, const frame_list *frames, ltve_error *error)
{
    const stored_frame *items = frames->items, *end = items + frames->count;
    for (const stored_frame *a = items; a < end; a++)
        for (const stored_frame *b = a + 1; b < end && b->time < a->until - TIME_TOLERANCE; b++) {
            if (b->until <= a->until + TIME_TOLERANCE)
                continue;
            if (a->evenly_spaced && b->evenly_spaced && is_among(found->options->prefer, "neither"))
                return fail_interleaved(found, a, b, error);
            judgement_add(&found->judged, "overlap",
                          "the times of %s and %s interleave, and are taken as one series; see "
                          "--prefer",
                          path_of(found, a), path_of(found, b));
            return LTVE_OK;
        }
    return LTVE_OK;
}

/* The same values under two stamps show as a short interval in which nothing changes. */
static ltve_status question_stamps(survey *found, const frame_list *frames, ltve_error *error)
{
    const stored_frame *items = frames->items;
    size_t compared = 0;
    for (size_t i = 1; i < frames->count && compared < EARLY_COMPARISONS; i++) {
        const stored_frame *a = &items[i - 1], *b = &items[i];
        double before = i > 1 ? a->time - a[-1].time : 0;
        double after = i + 1 < frames->count ? b[1].time - b->time : 0;
        double beside = fmax(before, after) / (b->time - a->time);
        bool settled = !is_among(found->options->prefer, "neither") &&
                       (a->file_start < a->time || b->until > b->time);
        if (a->source == b->source || settled || beside < 1 / SHORT_INTERVAL ||
            beside > GAP_INTERVALS)
            continue;
        bool same = false, steady = false;
        compared++;
        TRY(compare(found, a, b, &found->sample, &same, error));
        if (same)
            TRY(compare(found, a, before > after ? a - 1 : b + 1, &found->sample, &steady, error));
        if (same && !steady)
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s at %s and %s at %s hold the same values, so their time stamps may be "
                        "of two kinds; shift one kind (`cdo shifttime`), or keep every frame with "
                        "--prefer both",
                        path_of(found, a), date_of(found, a).text, path_of(found, b),
                        date_of(found, b).text);
    }
    return LTVE_OK;
}

ltve_status overlaps_settle(survey *found, int direction, ltve_error *error)
{
    frame_list *frames = &found->components[direction].frames;
    const char *prefer = found->options->prefer;
    frame_list_sort(frames);
    if (is_among(prefer, "later earlier"))
        TRY(drop_overruled(found, frames, is_among(prefer, "later") ? 1 : -1, error));
    TRY(set_repeats_aside(found, frames, error));
    if (is_among(prefer, "neither both"))
        TRY(question_interleaving(found, frames, error));
    return direction == EASTWARD && !is_among(prefer, "both")
               ? question_stamps(found, frames, error)
               : LTVE_OK;
}
