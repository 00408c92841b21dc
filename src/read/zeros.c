#include "read/zeros.h"

#include <stdlib.h>

#include "base/resources.h"
#include "netcdf/access.h"
#include "read/still_frames.h"

/* A flow that fades into still water is, beside the zeros, half as fast as a node further on or
 * less, and is slower there nearly everywhere. Real coasts are rougher. */
#define FADING 0.55
#define ROUGH_SHARE 0.08
#define STRAY_SHARE                                                                                \
    0.05                /* zeros, of the nodes that are missing; OSCAR has a few beside its land   \
                         */
#define MANY_ZEROS 0.02 /* of the vectors read */
#define FEWEST_STEPS 4  /* of the packing, in the speed beside the zeros; less is rounding */

static uint8_t motion_of(double u, double v)
{
    return isnan(u) ? NODE_MISSING : u == 0 && v == 0 ? NODE_ZERO : NODE_MOVING;
}

/* `frame` itself if anything moves in it, or else the nearest such frame on one side. */
static ltve_status moving_from(survey *found, size_t frame, bool after, double *values,
                               size_t *moving, ltve_error *error)
{
    size_t nodes = found->sample.nodes;
    *moving = frame;
    TRY(vectors_probe(found, frame, &found->sample, values, error));
    for (size_t i = 0; i < nodes; i++)
        if (motion_of(values[i], values[nodes + i]) == NODE_MOVING)
            return LTVE_OK;
    TRY(frame_find_moving(found, frame, after, moving, error));
    return *moving == NO_FRAME ? LTVE_OK
                               : vectors_probe(found, *moving, &found->sample, values, error);
}

ltve_status zeros_probe_motion(survey *found, uint8_t *motion, ltve_error *error)
{
    size_t nodes = found->sample.nodes, frame = 0;
    double *values = allocate_doubles(2 * nodes);
    ltve_status status =
        values ? moving_from(found, 0, true, values, &frame, error) : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < nodes; i++)
        motion[i] = motion_of(values[i], values[nodes + i]);
    free(values);
    return status;
}

/* The probe's nodes over a few frames that move. */
typedef struct {
    double *values;  /* u and v of the last of them */
    uint8_t *motion; /* for each node, the most that it did in any */
    size_t frames;   /* how many different ones there were */
    bool changes;    /* from one to another */
    bool has_patch;  /* of 2 x 2 nodes that are zero */
    double last_sum;
} record;

static bool has_zero_square(const probe *sample, const uint8_t *motion)
{
    size_t columns = sample->patches[0].columns, rows = sample->patches[0].rows;
    for (size_t i = 0; i < sample->nodes; i++)
        if (motion[i] == NODE_ZERO && i % columns + 1 < columns && i / columns % rows + 1 < rows &&
            motion[i + 1] == NODE_ZERO && motion[i + columns] == NODE_ZERO &&
            motion[i + columns + 1] == NODE_ZERO)
            return true;
    return false;
}

static void add_frame(const probe *sample, record *seen)
{
    double sum = 0;
    for (size_t i = 0; i < sample->nodes; i++) {
        double u = seen->values[i], v = seen->values[sample->nodes + i];
        uint8_t motion = motion_of(u, v);
        seen->motion[i] = motion > seen->motion[i] ? motion : seen->motion[i];
        sum += motion == NODE_MOVING ? (double)(i + 1) * (u + PI * v) : 0;
    }
    seen->changes |= seen->frames++ > 0 && sum != seen->last_sum;
    seen->last_sum = sum;
    seen->has_patch = has_zero_square(sample, seen->motion);
}

/* The first, the last and the middle. Files may differ in how they mark land, but one does not. */
static ltve_status read_record(survey *found, record *seen, ltve_error *error)
{
    size_t last = survey_frame_count(found) - 1, frame = NO_FRAME;
    const stored_frame *stored = found->components[EASTWARD].frames.items;
    TRY(moving_from(found, 0, true, seen->values, &found->moving_frame, error));
    if (found->moving_frame == NO_FRAME)
        return LTVE_OK;
    add_frame(&found->sample, seen);
    size_t first = found->moving_frame;
    if (first == last || (!seen->has_patch && stored[first].source == stored[last].source))
        return LTVE_OK;
    TRY(moving_from(found, last, false, seen->values, &last, error));
    if (last == first || last == NO_FRAME)
        return LTVE_OK;
    add_frame(&found->sample, seen);
    if (!seen->has_patch || last < first + 2)
        return LTVE_OK;
    TRY(moving_from(found, (first + last) / 2, true, seen->values, &frame, error));
    add_frame(&found->sample, seen);
    return LTVE_OK;
}

/* Speeds of the first and the second nodes out from the zeros. */
typedef struct {
    double first, second, least, most;
    size_t count, faster; /* pairs, and those whose first is no slower */
} shore;

static void add_ray(const record *seen, size_t nodes, size_t first, size_t second, shore *edge)
{
    double near = hypot(seen->values[first], seen->values[nodes + first]);
    double far = hypot(seen->values[second], seen->values[nodes + second]);
    if (near > 0 && far > 0)
        *edge = (shore){edge->first + near,     edge->second + far, fmin(edge->least, near),
                        fmax(edge->most, near), edge->count + 1,    edge->faster + (near >= far)};
}

static shore measure_shore(const probe *sample, const record *seen)
{
    size_t columns = sample->patches[0].columns, rows = sample->patches[0].rows;
    shore edge = {.least = INFINITY};
    for (size_t i = 0; i < sample->nodes; i++) {
        const size_t places[] = {i % columns, i / columns % rows};
        const size_t lengths[] = {columns, rows}, steps[] = {1, columns};
        for (size_t axis = 0; axis < 2 && seen->motion[i] == NODE_ZERO; axis++) {
            if (places[axis] >= 2)
                add_ray(seen, sample->nodes, i - steps[axis], i - 2 * steps[axis], &edge);
            if (places[axis] + 2 < lengths[axis])
                add_ray(seen, sample->nodes, i + steps[axis], i + 2 * steps[axis], &edge);
        }
    }
    return edge;
}

/* Why patches of zeros look like the still water of an idealised flow; NULL if they do not. */
static const char *sign_of_water(const survey *found, const record *seen)
{
    if (!seen->changes && (seen->frames > 1 || found->space != SPACE_SPHERE))
        return "the flow is steady";
    shore edge = measure_shore(&found->sample, seen);
    double step = 2 * packing_error(&found->first_velocity->rules);
    bool fades =
        edge.first < FADING * edge.second && (double)edge.faster < ROUGH_SHARE * (double)edge.count;
    if (fades || edge.first < FEWEST_STEPS * step * (double)edge.count)
        return "the flow fades into them";
    return edge.least == edge.most ? "the flow beside them is uniform" : NULL;
}

static void decide(survey *found, const record *seen)
{
    size_t zeros = 0, missing = 0;
    for (size_t i = 0; i < found->sample.nodes; i++) {
        zeros += seen->motion[i] == NODE_ZERO;
        missing += seen->motion[i] == NODE_MISSING;
    }
    double share = 100 * (double)zeros / (double)found->sample.nodes;
    bool forced = is_among(found->options->zeros, "land");
    const char *sign = NULL;
    if (seen->has_patch && !forced)
        sign = (double)zeros < STRAY_SHARE * (double)missing ? "land is marked as missing"
                                                             : sign_of_water(found, seen);
    found->zero_nodes = forced || (seen->has_patch && !sign) ? ZEROS_ARE_LAND : ZEROS_ARE_WATER;
    found->zeros_explained = seen->has_patch;
    if (found->zero_nodes == ZEROS_ARE_LAND)
        judgement_add(
            &found->judged, "zeros",
            "%.2g%% of the nodes are exactly 0 while the rest move, and are taken as land; "
            "--zeros water keeps them",
            share);
    else if (sign)
        judgement_add(&found->judged, "zeros",
                      "%.2g%% of the nodes are exactly 0, and are taken as still water since %s; "
                      "--zeros land makes them land",
                      share, sign);
}

static ltve_status judge_nodes(survey *found, ltve_error *error)
{
    if (found->zero_nodes != ZEROS_UNJUDGED)
        return LTVE_OK;
    if (found->masks_mark_land && !is_among(found->options->zeros, "land")) {
        found->zero_nodes = ZEROS_ARE_WATER;
        found->zeros_explained = true;
        return LTVE_OK;
    }
    record seen = {.values = allocate_doubles(2 * found->sample.nodes),
                   .motion = calloc(found->sample.nodes, 1)};
    ltve_status status =
        seen.values && seen.motion ? read_record(found, &seen, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        decide(found, &seen);
    free(seen.values);
    free(seen.motion);
    return status;
}

/* A rectangle of one frame, as it was read. */
typedef struct {
    size_t frame, count;
    node_range range;
    double *u, *v;
    double zero_u, zero_v; /* the largest values that stand for 0 */
    size_t present, zeros; /* vectors */
} vectors;

static bool is_zero(const vectors *read, size_t node)
{
    return fabs(read->u[node]) <= read->zero_u && fabs(read->v[node]) <= read->zero_v;
}

static bool has_many_zeros(const vectors *read)
{
    enum { SIDE = 4 }; /* packed currents are 0 by chance at a few nodes together */
    size_t columns = read->range.columns;
    if (read->zeros >= SIDE * SIDE && (double)read->zeros > MANY_ZEROS * (double)read->present)
        return true;
    for (size_t i = 0; i + (SIDE - 1) * (columns + 1) < read->count; i++) {
        size_t zeros = 0;
        while (zeros < SIDE * SIDE && is_zero(read, i + zeros / SIDE * columns + zeros % SIDE))
            zeros++;
        if (zeros == SIDE * SIDE && i % columns + SIDE <= columns)
            return true;
    }
    return false;
}

static void report_frame(survey *found, const vectors *read, frame_kind kind)
{
    label date =
        label_time(found->calendar, found->components[EASTWARD].frames.items[read->frame].time);
    if (kind == FRAME_LOST) {
        found->lost[read->frame] = true;
        judgement_add(&found->judged, "zeros",
                      "frames such as that of %s are all 0 between others that move, and are taken "
                      "as lost; --zeros water keeps them",
                      date.text);
    } else if (kind == FRAME_AT_REST) {
        judgement_add(
            &found->judged, "zeros",
            "frames such as that of %s are all 0, and are taken as water at rest; --zeros "
            "missing takes them as lost",
            date.text);
    } else if (found->zero_nodes == ZEROS_ARE_WATER && !found->zeros_explained &&
               has_many_zeros(read)) {
        found->zeros_explained = true;
        judgement_add(&found->judged, "zeros",
                      "many vectors are exactly 0, as on %s, and are taken as still water; --zeros "
                      "missing makes them gaps",
                      date.text);
    }
}

static ltve_status judge(survey *found, const vectors *read, bool may_be_lost, frame_kind *kind,
                         ltve_error *error)
{
    *kind = FRAME_MOVING;
    if (may_be_lost)
        TRY(frame_judge(found, read->frame, kind, error));
    if (read->zeros && *kind != FRAME_LOST)
        TRY(judge_nodes(found, error));
    report_frame(found, read, *kind);
    return LTVE_OK;
}

/* In a frame at rest, land is where it is in one that moves. */
static ltve_status copy_land(survey *found, const vectors *read, ltve_error *error)
{
    if (found->moving_frame == NO_FRAME)
        return LTVE_OK;
    probe whole = probe_of(read->range);
    double *values = allocate_doubles(2 * read->count);
    ltve_status status = values ? vectors_probe(found, found->moving_frame, &whole, values, error)
                                : FAIL_MEMORY(error);
    for (size_t i = 0; status == LTVE_OK && i < read->count; i++)
        if (is_zero(read, i) && motion_of(values[i], values[read->count + i]) != NODE_MOVING)
            read->u[i] = read->v[i] = NAN;
    free(values);
    return status;
}

ltve_status zeros_apply(survey *found, size_t frame, node_range range, double *u, double *v,
                        ltve_error *error)
{
    if (found->is_own || is_among(found->options->zeros, "water"))
        return LTVE_OK;
    vectors read = {
        .frame = frame,
        .count = range.columns * range.rows,
        .range = range,
        .u = u,
        .v = v,
        .zero_u = packing_error(&found->components[EASTWARD].frames.items[frame].source->rules),
        .zero_v = packing_error(&found->components[NORTHWARD].frames.items[frame].source->rules)};
    size_t present = 0, still_u = 0, still_v = 0, zeros = 0;
    for (size_t i = 0; i < read.count; i++) {
        bool no_u = fabs(u[i]) <= read.zero_u, no_v = fabs(v[i]) <= read.zero_v;
        present += !isnan(u[i]);
        still_u += no_u;
        still_v += no_v;
        zeros += no_u & no_v;
    }
    read.present = present;
    read.zeros = zeros;
    bool may_be_lost = present && (still_u == present || still_v == present);
    bool are_missing = is_among(found->options->zeros, "missing");
    frame_kind kind = FRAME_MOVING;
    if (!zeros && !may_be_lost)
        return LTVE_OK;
    if (!are_missing) {
        netcdf_lock();
        ltve_status status = judge(found, &read, may_be_lost, &kind, error);
        are_missing = found->zero_nodes == ZEROS_ARE_LAND;
        netcdf_unlock();
        TRY(status);
    }
    if (are_missing && kind == FRAME_AT_REST)
        return copy_land(found, &read, error);
    for (size_t i = 0; (are_missing || kind == FRAME_LOST) && i < read.count; i++)
        if (kind == FRAME_LOST || is_zero(&read, i))
            u[i] = v[i] = NAN;
    return LTVE_OK;
}

ltve_status zeros_apply_to_component(survey *found, size_t frame, int direction, double *values,
                                     size_t count, ltve_error *error)
{
    if (found->is_own || is_among(found->options->zeros, "water"))
        return LTVE_OK;
    double zero = packing_error(&found->components[direction].frames.items[frame].source->rules);
    for (size_t i = 0; i < count; i++)
        if (fabs(values[i]) > zero)
            return LTVE_OK;
    frame_kind kind = FRAME_MOVING;
    bool are_missing = is_among(found->options->zeros, "missing");
    netcdf_lock();
    ltve_status status = frame_judge(found, frame, &kind, error);
    kind = are_missing && kind == FRAME_AT_REST ? FRAME_LOST : kind;
    report_frame(found, &(vectors){.frame = frame}, kind);
    netcdf_unlock();
    for (size_t i = 0; kind == FRAME_LOST && i < count; i++)
        values[i] = NAN;
    return status;
}
