#include "foreign/survey.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/resources.h"
#include "foreign/block.h"
#include "tracks/source.h"

#define SAME_TIME 1e-3      /* of an output interval */
#define LONGITUDE_LIMIT 1e4 /* degrees; many times round the globe */

/* A track's last position may have been written between two output times, when the particle was
 * removed. So only its other times settle the common ones, and its end is judged afterwards. */
typedef struct {
    size_t length;
    double time;
} track_end;

typedef struct {
    const foreign_layout *layout;
    bool reversed;
    foreign_survey *survey;
    size_t settled;  /* how many of the survey's times are known */
    size_t founder;  /* the track that gave the start time */
    track_end *ends; /* [tracks] */
    double *line;    /* [slots][x, y] */
} pass;

/* The part of a block's line that holds a track, seen from its seed. */
typedef struct {
    const double *x, *y, *time, *state;
    ptrdiff_t step;
    size_t length;
} track_view;

static double at(const track_view *track, const double *values, size_t sample)
{
    return values[(ptrdiff_t)sample * track->step];
}

static bool is_present(const foreign_block *block, size_t index)
{
    return !isnan(block->x[index]) && !isnan(block->y[index]) && !isnan(block->time[index]);
}

static track_view view_track(const pass *work, const foreign_block *block, size_t line)
{
    size_t first = line * work->layout->slots, end = first + work->layout->slots;
    while (first < end && !is_present(block, end - 1))
        end--;
    while (first < end && !is_present(block, first))
        first++;
    size_t seed = work->reversed && first < end ? end - 1 : first;
    return (track_view){.x = block->x + seed,
                        .y = block->y + seed,
                        .time = block->time + seed,
                        .state = block->state ? block->state + seed : NULL,
                        .step = work->reversed ? -1 : 1,
                        .length = end - first};
}

static label time_text(const pass *work, double time)
{
    return label_time(work->layout->system.calendar, time);
}

static ltve_status copy_positions(const pass *work, size_t index, const track_view *track,
                                  ltve_error *error)
{
    bool sphere = work->layout->system.space == SPACE_SPHERE;
    double *line = work->line;
    for (size_t i = 0; i < track->length; i++) {
        double x = at(track, track->x, i), y = at(track, track->y, i);
        if (isnan(x) || isnan(y) || isnan(at(track, track->time, i)))
            return FAIL(error, LTVE_BAD_INPUT,
                        "track %zu has a gap after %s and then goes on; fill the gap, or end the "
                        "track there",
                        index, time_text(work, at(track, track->time, i - 1)).text);
        if (sphere && (fabs(y) > 90 || fabs(x) > LONGITUDE_LIMIT))
            return FAIL(error, LTVE_BAD_INPUT,
                        "track %zu passes (%g, %g), which is not a longitude and latitude; is it "
                        "an undeclared fill value, or are the units wrong?",
                        index, x, y);
        if (sphere && i > 0 && fabs(x - line[2 * i - 2]) > 180)
            x -= 360 * round((x - line[2 * i - 2]) / 360);
        line[2 * i] = x;
        line[2 * i + 1] = y;
    }
    for (size_t i = 2 * track->length; i < 2 * work->layout->slots; i++)
        line[i] = line[i - 2];
    return LTVE_OK;
}

static ltve_status fail_other_times(const pass *work, size_t index, size_t sample, double time,
                                    ltve_error *error)
{
    label own = time_text(work, time), common = time_text(work, work->survey->times[sample]);
    if (sample == 0)
        return FAIL(error, LTVE_BAD_INPUT,
                    "unequal start times: track %zu starts at %s and track %zu at %s; release all "
                    "particles at once",
                    work->founder, common.text, index, own.text);
    return FAIL(error, LTVE_BAD_INPUT,
                "its tracks do not share their output times: track %zu has %s where others have %s",
                index, own.text, common.text);
}

static ltve_status merge_times(pass *work, size_t index, const track_view *track, ltve_error *error)
{
    double *times = work->survey->times;
    size_t last = track->length - 1;
    double interval = last > 0 ? at(track, track->time, 1) - track->time[0] : 0;
    if (work->settled == 0)
        work->founder = index;
    for (size_t i = 0; i == 0 || i < last; i++) {
        double time = at(track, track->time, i);
        if (i < last && !((at(track, track->time, i + 1) - time) * interval > 0))
            return FAIL(error, LTVE_BAD_INPUT, "the time of track %zu repeats or turns back at %s",
                        index, time_text(work, time).text);
        if (i == work->settled)
            times[work->settled++] = time;
        else if (fabs(time - times[i]) > SAME_TIME * fabs(interval))
            return fail_other_times(work, index, i, time, error);
    }
    work->ends[index] = (track_end){track->length, at(track, track->time, last)};
    return LTVE_OK;
}

static ltve_status write_line(const pass *work, size_t index, int copy, ltve_error *error)
{
    size_t bytes = 2 * work->layout->slots * sizeof(double);
    errno = ENOSPC; /* the cause of a short write */
    if (pwrite(copy, work->line, bytes, (off_t)(index * bytes)) != (ssize_t)bytes)
        return FAIL(error, LTVE_IO,
                    "cannot write a working copy of its tracks: %s; set TMPDIR to another folder",
                    strerror(errno));
    return LTVE_OK;
}

static ltve_status take_track(pass *work, size_t index, const track_view *track, int copy,
                              ltve_error *error)
{
    foreign_survey *survey = work->survey;
    survey->seed_x[index] = survey->seed_y[index] = NAN;
    if (track->length == 0)
        return LTVE_OK;
    double state = track->state ? at(track, track->state, track->length - 1) : NAN;
    if (state == work->layout->seeded_on_land)
        return LTVE_OK;
    if (!isnan(state) && state != work->layout->active)
        survey->status[index] = STATUS_LEFT_DOMAIN;
    TRY(copy_positions(work, index, track, error));
    TRY(merge_times(work, index, track, error));
    survey->seed_x[index] = track->x[0];
    survey->seed_y[index] = track->y[0];
    return write_line(work, index, copy, error);
}

/* The last common time is the latest end among the longest tracks. */
static void settle_last_time(const pass *work)
{
    foreign_survey *survey = work->survey;
    double *times = survey->times;
    for (size_t i = 0; i < work->layout->tracks; i++) {
        track_end end = work->ends[i];
        if (end.length <= work->settled)
            continue;
        if (survey->samples == 0 ||
            fabs(end.time - times[0]) > fabs(times[end.length - 1] - times[0]))
            times[end.length - 1] = end.time;
        survey->samples = end.length;
    }
}

/* How far through its last output interval a track got; 1 if it ends on a common time. */
static double reached(const pass *work, track_end end)
{
    if (end.length < 2)
        return 1;
    const double *due = &work->survey->times[end.length - 1];
    return (end.time - due[-1]) / (due[0] - due[-1]);
}

static bool arrives(const pass *work, track_end end, size_t samples)
{
    return end.length > samples || (end.length == samples && reached(work, end) >= 1 - SAME_TIME);
}

/* Parcels may run past its last output time, and then writes only the particles that it removes.
 * Their ends must not pass for the end of the run, or all the rest would be held too early. */
static bool last_time_is_stray(const pass *work)
{
    size_t samples = work->survey->samples, before = 0, after = 0;
    if (samples < 3 || work->layout->time.shape == SHAPE_SHARED)
        return false;
    for (size_t i = 0; i < work->layout->tracks; i++) {
        before += arrives(work, work->ends[i], samples - 1);
        after += arrives(work, work->ends[i], samples);
    }
    return 2 * after < before;
}

static ltve_status judge_ends(const pass *work, ltve_error *error)
{
    foreign_survey *survey = work->survey;
    settle_last_time(work);
    if (survey->samples < 2)
        return FAIL(error, LTVE_BAD_INPUT, "none of its tracks has two positions with times");
    survey->samples -= last_time_is_stray(work);
    for (size_t i = 0; i < work->layout->tracks; i++) {
        track_end end = work->ends[i];
        if (!(reached(work, end) > 0 && reached(work, end) <= 1 + SAME_TIME))
            return fail_other_times(work, i, end.length - 1, end.time, error);
        if (!arrives(work, end, survey->samples))
            survey->status[i] = STATUS_LEFT_DOMAIN;
    }
    return LTVE_OK;
}

static ltve_status take_blocks(pass *work, foreign_block *block, int copy, const observer *watcher,
                               ltve_error *error)
{
    size_t tracks = work->layout->tracks;
    TRY(foreign_block_create(work->layout, block, error));
    for (size_t first = 0; first < tracks; first += block->count) {
        TRY(observer_progress(watcher, "Reading tracks", (double)first / (double)tracks, error));
        TRY(foreign_block_read(work->layout, first, block, error));
        for (size_t line = 0; line < block->count; line++) {
            track_view track = view_track(work, block, line);
            TRY(take_track(work, first + line, &track, copy, error));
        }
    }
    TRY(observer_progress(watcher, "Reading tracks", 1, error));
    return judge_ends(work, error);
}

ltve_status foreign_survey_take(const foreign_layout *layout, bool reversed, int copy,
                                const observer *watcher, foreign_survey *survey, ltve_error *error)
{
    *survey = (foreign_survey){.times = calloc(layout->slots, sizeof *survey->times),
                               .seed_x = allocate_doubles(layout->tracks),
                               .seed_y = allocate_doubles(layout->tracks),
                               .status = calloc(layout->tracks, sizeof *survey->status)};
    pass work = {.layout = layout,
                 .reversed = reversed,
                 .survey = survey,
                 .ends = calloc(layout->tracks, sizeof *work.ends),
                 .line = allocate_doubles(2 * layout->slots)};
    foreign_block block = {0};
    bool allocated = survey->times && survey->seed_x && survey->seed_y && survey->status &&
                     work.ends && work.line;
    ltve_status status =
        allocated ? take_blocks(&work, &block, copy, watcher, error) : FAIL_MEMORY(error);
    foreign_block_release(&block);
    free(work.ends);
    free(work.line);
    return status;
}

void foreign_survey_release(foreign_survey *survey)
{
    free(survey->times);
    free(survey->seed_x);
    free(survey->seed_y);
    free(survey->status);
    *survey = (foreign_survey){0};
}
