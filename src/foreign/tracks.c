#include "foreign/tracks.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/resources.h"
#include "base/staged_file.h"
#include "foreign/mesh.h"
#include "foreign/survey.h"
#include "grid/frame_times.h"
#include "netcdf/access.h"

#define EVEN_ENOUGH 1e-3 /* of an interval */

typedef struct {
    track_source source;
    int copy;     /* the file that the survey wrote, or -1 */
    size_t slots; /* positions for each track in it */
    foreign_survey survey;
    size_t *owners; /* [rows][columns] */
    double *places; /* [samples]: where each evenly spaced time falls among the file's samples */
} foreign_tracks;

static void fill_seed(const foreign_tracks *tracks, const double *line, const track_patch *patch,
                      size_t row, size_t column)
{
    const track_source *source = &tracks->source;
    double node = source->mesh.west + (double)(patch->first_column + column) * source->mesh.dx;
    double turns = source->system.space == SPACE_SPHERE ? 360 * round((node - line[0]) / 360) : 0;
    for (size_t sample = 0; sample < patch->samples; sample++) {
        double place = tracks->places[sample + 1 < patch->samples ? sample : source->samples - 1];
        double weight = place - floor(place);
        const double *before = line + 2 * (size_t)place, *after = weight > 0 ? before + 2 : before;
        patch_x(patch, row, sample)[column] = before[0] + weight * (after[0] - before[0]) + turns;
        patch_y(patch, row, sample)[column] = before[1] + weight * (after[1] - before[1]);
    }
}

static ltve_status fill(track_source *self, void **scratch, const track_patch *patch,
                        ltve_error *error)
{
    const foreign_tracks *tracks = (const foreign_tracks *)self;
    size_t bytes = 2 * tracks->slots * sizeof(double);
    if (!*scratch)
        *scratch = malloc(bytes);
    double *line = *scratch;
    if (!line)
        return FAIL_MEMORY(error);
    for (size_t row = 0; row < patch->rows; row++) {
        size_t first = (patch->first_row + row) * self->mesh.columns + patch->first_column;
        for (size_t column = 0; column < patch->columns; column++) {
            size_t owner = tracks->owners[first + column];
            if (owner == NO_TRACK)
                memset(line, 0, bytes);
            else if (pread(tracks->copy, line, bytes, (off_t)(owner * bytes)) != (ssize_t)bytes)
                return FAIL(error, LTVE_IO, "cannot read the working copy of the tracks");
            fill_seed(tracks, line, patch, row, column);
            patch->status[row * patch->pitch + column] =
                owner == NO_TRACK ? STATUS_LAND : tracks->survey.status[owner];
        }
    }
    return LTVE_OK;
}

static void close_tracks(track_source *self)
{
    foreign_tracks *tracks = (foreign_tracks *)self;
    if (tracks->copy >= 0)
        close(tracks->copy);
    foreign_survey_release(&tracks->survey);
    free(tracks->owners);
    free(tracks->places);
    free(tracks);
}

/* The file loses its name at once, so that nothing is left behind however the process ends. */
static ltve_status create_copy(const foreign_layout *layout, int *copy, ltve_error *error)
{
    const char *folder = scratch_folder();
    char *name = text_format("%s/.ltve-tracks-XXXXXX", folder);
    if (!name)
        return FAIL_MEMORY(error);
    double bytes = 2.0 * sizeof(double) * (double)layout->tracks * (double)layout->slots;
    ltve_status status = require_disk(bytes, name, error);
    if (status == LTVE_OK) {
        *copy = mkstemp(name);
        if (*copy < 0)
            status = FAIL(error, LTVE_IO, "cannot write in %s: %s", folder, strerror(errno));
        else
            unlink(name);
    }
    free(name);
    if (status != LTVE_OK)
        error_prefix(error, "its working copy, which TMPDIR can move");
    return status;
}

static ltve_status find_seeds(foreign_tracks *tracks, const foreign_layout *layout, bool reversed,
                              const observer *watcher, ltve_error *error)
{
    foreign_survey *survey = &tracks->survey;
    foreign_survey_release(survey);
    free(tracks->owners);
    tracks->owners = NULL;
    TRY(foreign_survey_take(layout, reversed, tracks->copy, watcher, survey, error));
    return foreign_mesh_fit(survey->seed_x, survey->seed_y, layout->tracks, layout->system.space,
                            &tracks->source.mesh, &tracks->owners, error);
}

/* Whether the tracks that run their full length end on a mesh; true if that cannot be told. */
static bool ends_form_mesh(const foreign_tracks *tracks, const foreign_layout *layout)
{
    double *x = allocate_doubles(layout->tracks), *y = allocate_doubles(layout->tracks);
    bool known = x && y;
    for (size_t i = 0; known && i < layout->tracks; i++) {
        double end[2] = {NAN, NAN};
        off_t offset = (off_t)((i * tracks->slots + tracks->survey.samples - 1) * sizeof end);
        if (tracks->survey.status[i] == 0)
            known = pread(tracks->copy, end, sizeof end, offset) == (ssize_t)sizeof end;
        x[i] = end[0];
        y[i] = end[1];
    }
    seed_mesh mesh;
    size_t *owners = NULL;
    ltve_error reason;
    bool found = !known || foreign_mesh_fit(x, y, layout->tracks, layout->system.space, &mesh,
                                            &owners, &reason) != LTVE_BAD_INPUT;
    free(owners);
    free(x);
    free(y);
    return found;
}

/* CF wants time to rise, so a backward run may be stored with its seeds last. But in a linear flow
 * both ends form a mesh, and late starts must not pass for a backward run's early ends. */
static ltve_status find_seeds_at_either_end(foreign_tracks *tracks, const foreign_layout *layout,
                                            const observer *watcher, ltve_error *error)
{
    ltve_status status = find_seeds(tracks, layout, false, watcher, error);
    ltve_error second;
    if (status != LTVE_BAD_INPUT || find_seeds(tracks, layout, true, watcher, &second) != LTVE_OK ||
        ends_form_mesh(tracks, layout))
        return status;
    observer_note(watcher, "The last positions form a mesh, so they are taken as the seeds");
    return LTVE_OK;
}

static ltve_status require_no_time_gap(const foreign_tracks *tracks, double *elapsed,
                                       ltve_error *error)
{
    const double *times = tracks->survey.times;
    size_t count = tracks->source.samples;
    calendar_kind calendar = tracks->source.system.calendar;
    for (size_t i = 0; i < count; i++)
        elapsed[i] = fabs(times[i] - times[0]);
    double usual = usual_interval(elapsed, count);
    /* The lower median of two intervals may be a short last one. */
    usual = count == 3 ? elapsed[1] : usual;
    for (size_t i = 1; i < count; i++)
        if (elapsed[i] - elapsed[i - 1] > GAP_INTERVALS * usual)
            return FAIL(error, LTVE_BAD_INPUT,
                        "its output times are too uneven: there is a gap from %s to %s; write "
                        "positions at a fixed interval",
                        label_time(calendar, times[i - 1]).text,
                        label_time(calendar, times[i]).text);
    return LTVE_OK;
}

/* The metrics weigh all samples alike, so uneven ones are interpolated. Both ends are kept. */
static ltve_status space_evenly(foreign_tracks *tracks, const observer *watcher, ltve_error *error)
{
    track_source *source = &tracks->source;
    const double *times = tracks->survey.times;
    size_t last = tracks->survey.samples - 1;
    source->samples = last + 1;
    source->start = times[0];
    source->duration = times[last] - times[0];
    tracks->places = allocate_doubles(source->samples);
    if (!tracks->places)
        return FAIL_MEMORY(error);
    TRY(require_no_time_gap(tracks, tracks->places, error));
    bool uneven = false;
    for (size_t i = 0, before = 0; i <= last; i++) {
        double time = source->start + source->duration * (double)i / (double)last;
        while (before + 1 < last && (time - times[before + 1]) * source->duration > 0)
            before++;
        double place =
            (double)before + (time - times[before]) / (times[before + 1] - times[before]);
        bool agrees = i == last || fabs(place - (double)i) <= EVEN_ENOUGH;
        tracks->places[i] = agrees ? (double)i : place;
        uneven = uneven || !agrees;
    }
    if (uneven)
        observer_note(watcher, "Output times are uneven, so positions between the first and the "
                               "last are interpolated linearly to even ones");
    return LTVE_OK;
}

static void describe(const foreign_tracks *tracks, const observer *watcher)
{
    const track_source *source = &tracks->source;
    size_t holes = 0, early = 0;
    for (size_t node = 0; node < source->mesh.rows * source->mesh.columns; node++) {
        holes += tracks->owners[node] == NO_TRACK;
        early += tracks->owners[node] != NO_TRACK && tracks->survey.status[tracks->owners[node]];
    }
    observer_note(
        watcher, "%zu x %zu seeds, %zu samples from %s to %s; holes: %zu, ended early: %zu",
        source->mesh.columns, source->mesh.rows, source->samples,
        label_time(source->system.calendar, source->start).text,
        label_time(source->system.calendar, source->start + source->duration).text, holes, early);
}

static ltve_status load(foreign_tracks *tracks, int ncid, foreign_layout *layout,
                        const observer *watcher, ltve_error *error)
{
    netcdf_lock();
    ltve_status status = foreign_layout_find(ncid, watcher, layout, error);
    netcdf_unlock();
    TRY(status);
    tracks->source.system = layout->system;
    tracks->slots = layout->slots;
    TRY(create_copy(layout, &tracks->copy, error));
    TRY(find_seeds_at_either_end(tracks, layout, watcher, error));
    TRY(space_evenly(tracks, watcher, error));
    describe(tracks, watcher);
    return LTVE_OK;
}

ltve_status foreign_tracks_open(const char *path, const observer *watcher, track_source **opened,
                                ltve_error *error)
{
    int ncid = 0;
    TRY(netcdf_open(path, &ncid, error));
    foreign_layout layout = {0};
    foreign_tracks *tracks = malloc(sizeof *tracks);
    if (tracks)
        *tracks = (foreign_tracks){
            .source = {.fill = fill, .release_scratch = free, .close = close_tracks}, .copy = -1};
    ltve_status status = tracks ? load(tracks, ncid, &layout, watcher, error) : FAIL_MEMORY(error);
    if (status != LTVE_OK)
        error_prefix(error, "%s", path);
    status = netcdf_confirm(ncid, status, error);
    free(layout.starts);
    netcdf_close(ncid);
    if (status == LTVE_OK) {
        *opened = &tracks->source;
        return LTVE_OK;
    }
    if (tracks)
        close_tracks(&tracks->source);
    return status;
}
