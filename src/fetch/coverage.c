#include "fetch/coverage.h"

#include <math.h>

#define MOST_LISTED 6 /* gaps, and stretches on each side, in one message */

static label date(double time)
{
    return label_time(CALENDAR_STANDARD, time);
}

/* The frames that bracket the period; none if there are none. */
static frame_range needed_frames(const coverage *held)
{
    frame_range range = {0};
    time_span span = held->asked.span;
    frames_covering(held->times, held->count, span.earlier, span.later, 0, &range);
    return range;
}

/* The last frame from `first` on that no gap of more than `longest` s separates from it. */
static size_t stretch_end(const coverage *held, size_t first, double longest)
{
    while (first + 1 < held->count && held->times[first + 1] - held->times[first] <= longest)
        first++;
    return first;
}

static bool is_unbroken(const coverage *held, double longest)
{
    frame_range range = needed_frames(held);
    return range.count && stretch_end(held, range.first, longest) >= range.first + range.count - 1;
}

bool coverage_is_complete(const coverage *held)
{
    return is_unbroken(held, SKIPPED_FRAME * held->interval);
}

/* The least move that takes the period clear of gaps beyond `longest` s; INFINITY if none does. */
static double nearest_shift(const coverage *held, double longest)
{
    time_span span = held->asked.span;
    double best = INFINITY;
    for (size_t first = 0, last = 0; first < held->count; first = last + 1) {
        last = stretch_end(held, first, longest);
        double least = held->times[first] - span.earlier, most = held->times[last] - span.later;
        double shift = fmin(fmax(0, least), most);
        if (least <= most && fabs(shift) < fabs(best))
            best = shift;
    }
    return best;
}

static void append_holdings(const coverage *held, text_buffer *text)
{
    double longest = GAP_INTERVALS * held->interval;
    size_t before = 0, listed = 0;
    for (size_t i = 0; i < held->count && held->times[i] < held->asked.span.earlier;
         i = stretch_end(held, i, longest) + 1)
        before++;
    text_append(text, "; %sit holds ", held->wanted->source->list_newest ? "near then " : "");
    for (size_t first = 0, last = 0, number = 0; first < held->count; first = last + 1, number++) {
        last = stretch_end(held, first, longest);
        bool near = number + MOST_LISTED >= before && number < before + MOST_LISTED;
        if (!near && first > 0 && last + 1 < held->count)
            continue;
        text_append(text, "%s%s%s", first ? ", " : "", number > listed ? "..., " : "",
                    date(held->times[first]).text);
        if (last > first)
            text_append(text, " to %s", date(held->times[last]).text);
        listed = number + 1;
    }
}

static void append_other_windows(const coverage *held, text_buffer *text)
{
    double complete = nearest_shift(held, SKIPPED_FRAME * held->interval);
    double usable = nearest_shift(held, GAP_INTERVALS * held->interval);
    if (isfinite(complete))
        text_append(text, "; the nearest complete window has --start %s",
                    date(held->asked.start + complete).text);
    else
        text_append(text, "; no window of that length is complete");
    if (fabs(usable) < fabs(complete) && usable != 0)
        text_append(text, ", and --start %s has only short gaps",
                    date(held->asked.start + usable).text);
}

/* Ends a message that has begun in `text`. */
static ltve_status fail_with_advice(const coverage *held, bool bridgeable, text_buffer *text,
                                    ltve_error *error)
{
    if (held->count > 0)
        append_other_windows(held, text);
    if (bridgeable)
        text_append(text, "; or bridge the gaps with --allow-gaps");
    if (held->wanted->source->elsewhere)
        text_append(text, "; %s", held->wanted->source->elsewhere);
    error_set(error, LTVE_BAD_INPUT, "%s", text_of(text));
    text_release(text);
    return LTVE_BAD_INPUT;
}

static ltve_status fail_uncovered(const coverage *held, ltve_error *error)
{
    time_span span = held->asked.span;
    text_buffer text = {0};
    text_append(&text, "%s has no data ", held->wanted->name);
    if (held->count == 0) {
        text_append(&text, "from %s to %s", date(span.earlier).text, date(span.later).text);
    } else {
        double next = fmin(held->times[held->count - 1] + held->interval, span.later);
        double missing = held->times[0] > span.earlier ? span.earlier : fmax(span.earlier, next);
        text_append(&text, "for %s, which %s to %s needs", date(missing).text,
                    date(span.earlier).text, date(span.later).text);
        append_holdings(held, &text);
    }
    return fail_with_advice(held, false, &text, error);
}

/* Appends "NAME has no data for DATE: it skips from A to B, from C to D", and counts the gaps. */
static size_t append_gaps(const coverage *held, double longest, text_buffer *text)
{
    frame_range range = needed_frames(held);
    size_t gaps = 0;
    for (size_t i = range.first; i + 1 < range.first + range.count; i++) {
        const double *pair = held->times + i;
        if (pair[1] - pair[0] <= longest)
            continue;
        if (gaps == 0)
            text_append(text, "%s has no data for %s: it skips", held->wanted->name,
                        date(pair[0] + held->interval).text);
        if (gaps < MOST_LISTED)
            text_append(text, "%s from %s to %s", gaps ? "," : "", date(pair[0]).text,
                        date(pair[1]).text);
        gaps++;
    }
    if (gaps > MOST_LISTED)
        text_append(text, ", and %zu times more", gaps - MOST_LISTED);
    return gaps;
}

static void append_verdict(const coverage *held, size_t gaps, text_buffer *verdict)
{
    frame_range range = needed_frames(held);
    for (size_t i = range.first; i + 1 < range.first + range.count; i++) {
        const double *pair = held->times + i;
        bool too_long = pair[1] - pair[0] > GAP_INTERVALS * held->run_interval;
        if (too_long || pair[1] - pair[0] > SKIPPED_FRAME * held->interval)
            text_append(verdict, "Gap from %s to %s%s\n", date(pair[0]).text, date(pair[1]).text,
                        too_long ? ", which needs --allow-gaps" : "");
    }
    if (gaps)
        text_append(verdict, "The window can be had, with %zu gap%s", gaps, gaps > 1 ? "s" : "");
    else
        text_append(verdict, "The window is complete");
    text_append(verdict, ": %s to %s\n", date(held->asked.span.earlier).text,
                date(held->asked.span.later).text);
}

ltve_status coverage_judge(const coverage *held, bool allow_gaps, const observer *watcher,
                           text_buffer *verdict, ltve_error *error)
{
    if (needed_frames(held).count == 0)
        return fail_uncovered(held, error);
    text_buffer text = {0};
    double longest = GAP_INTERVALS * held->run_interval;
    if (!allow_gaps && append_gaps(held, longest, &text)) {
        append_holdings(held, &text);
        return fail_with_advice(held, true, &text, error);
    }
    size_t gaps = append_gaps(held, fmin(longest, SKIPPED_FRAME * held->interval), &text);
    if (gaps)
        observer_note(watcher, "%s; the spline will bridge that%s", text_of(&text),
                      is_unbroken(held, longest) ? "" : ", given --allow-gaps");
    text_release(&text);
    append_verdict(held, gaps, verdict);
    return verdict->failed ? FAIL_MEMORY(error) : LTVE_OK;
}
