#include "commands/advice.h"

#include <math.h>

#define ADVISED_SHARE 5.0 /* percent of the seeds on water */

/* Filaments are finer than the currents that draw them. */
#define FINEST_COARSE_SPACING 0.501 /* cells */
#define ADVISED_SEEDS_PER_CELL 4

/* FSLE's time is interpolated between samples. It is judged at the fastest tenth, the ridges. */
#define RIDGE_SHARE 0.1
#define FEWEST_INTERVALS 2.0
#define ADVISED_INTERVALS 5.0

static void advise_on_spacing(const stage_summary *summary, const observer *watcher)
{
    const study_outline *done = &summary->outline;
    if (!(done->cell > 0 && done->spacing > FINEST_COARSE_SPACING * done->cell))
        return;
    const bool has_unit = done->space != SPACE_UNITLESS;
    double finer = done->cell / ADVISED_SEEDS_PER_CELL * metres_per_unit(done->space);
    bool in_km = has_unit && finer >= 1000;
    finer /= in_km ? 1000 : 1;
    double digit = pow(10, floor(log10(finer)) - 1);
    observer_note(watcher,
                  "The spacing is too coarse to show filaments, which are finer than the data's "
                  "cells; try --spacing %g%s.",
                  digit * round(finer / digit),
                  in_km      ? "km"
                  : has_unit ? "m"
                             : "");
}

static void advise_on_fsle(const stage_summary *summary, const settings *options,
                           const observer *watcher)
{
    const seed_tally *tally = &summary->tally;
    const study_outline *done = &summary->outline;
    const size_t timed = fsle_count(tally);
    const bool by_distance = options->fsle_distance.given;
    if (tally->fsle_zero > timed)
        observer_note(
            watcher,
            "FSLE is 0 at %.1f%% of the seeds that have it, whose neighbours never got far "
            "enough; take a longer --duration or a smaller %s.",
            100 * (double)tally->fsle_zero / (double)(tally->fsle_zero + timed),
            by_distance ? "--fsle-distance" : "--fsle-ratio");
    if (!timed)
        return;
    double ratio =
        by_distance ? options->fsle_distance.value / (done->spacing * metres_per_unit(done->space))
                    : options->fsle_ratio.value;
    double window = fabs(summary->duration) / field_time_unit(summary->calendar);
    double share_of_window = log(ratio) / fsle_exceeded_by(tally, RIDGE_SHARE) / window;
    if (share_of_window > 0 && share_of_window * (double)(done->samples - 1) < FEWEST_INTERVALS)
        observer_note(watcher,
                      "FSLE has too few samples to be timed: the fastest pairs part within two of "
                      "them; try --samples %.0f.",
                      10 * ceil((ADVISED_INTERVALS / share_of_window + 1) / 10));
}

void advise_on_resolution(const stage_summary *summary, const settings *options,
                          const observer *watcher)
{
    advise_on_spacing(summary, watcher);
    advise_on_fsle(summary, options, watcher);
}

static double percent(size_t part, size_t whole)
{
    return whole ? 100 * (double)part / (double)whole : 0;
}

/* A few seeds must not read as none. */
static void append_share(text_buffer *line, const char *before, size_t part, size_t whole,
                         const char *fate)
{
    if (part && percent(part, whole) < 0.05)
        text_append(line, "%sunder 0.1%% %s", before, fate);
    else
        text_append(line, "%s%.1f%% %s", before, percent(part, whole), fate);
}

static void advise_on_fates(const stage_summary *summary, size_t water, const observer *watcher)
{
    const seed_tally *tally = &summary->tally;
    const study_outline *done = &summary->outline;
    if (percent(tally->left_domain, water) >= ADVISED_SHARE && summary->edge == EDGE_STOPPED)
        observer_note(watcher,
                      "Stopped particles draw false ridges, which `status` marks. %s, or try "
                      "--boundary extend.",
                      done->domain_can_grow ? "Widen --domain beyond --region"
                                            : "The data ends there, so keep --region further from "
                                              "its edge, shorten --duration");
    if (percent(tally->touched_land, water) >= ADVISED_SHARE)
        observer_note(watcher, "Particles that stick on land draw false ridges, which `status` "
                               "marks. With --coast slip they run along it.");
    if (tally->met_gap && !done->gaps_filled)
        observer_note(watcher, "%s; --gaps fill interpolates them.",
                      done->has_quality_flags
                          ? "Failed vectors were filled, but any that are missing are still water"
                          : "Missing vectors are still water, which draws false ridges");
}

void report_fates(const stage_summary *summary, const settings *options, const observer *watcher)
{
    static const char *const at_edge[] = {[EDGE_STOPPED] = "stopped at the edge",
                                          [EDGE_EXTENDED] = "left the domain and kept moving",
                                          [EDGE_TRACK_ENDED] = "ended early"};
    const seed_tally *tally = &summary->tally;
    const size_t water = tally->seeds - tally->on_land - tally->off_grid;
    text_buffer line = {0};
    if (summary->columns == 1) /* no mesh is that narrow */
        text_append(&line, "%zu station%s", summary->rows, summary->rows == 1 ? "" : "s");
    else
        text_append(&line, "%zu seeds (%zu x %zu)", summary->columns * summary->rows,
                    summary->columns, summary->rows);
    append_share(&line, ": ", tally->on_land, tally->seeds, "on land");
    if (tally->off_grid)
        append_share(&line, ", ", tally->off_grid, tally->seeds, "off the grid");
    append_share(&line, water < tally->seeds ? "; of those on water, " : ", ", tally->left_domain,
                 water, at_edge[summary->edge]);
    if (tally->touched_land)
        append_share(&line, ", ", tally->touched_land, water, "touched land");
    if (tally->met_gap)
        append_share(&line, ", ", tally->met_gap, water, "met a gap");
    observer_note(watcher, "%s%s", text_of(&line),
                  options->average ? ", counting only what befell a seed in every window" : "");
    text_release(&line);
    advise_on_fates(summary, water, watcher);
}
