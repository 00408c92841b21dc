#include "read/zero_land.h"

#include <stdlib.h>

#include "base/resources.h"
#include "read/still_frames.h"

/* A flow that fades into still water is, beside the zeros, half as fast as a node further on or
 * less, and is slower there nearly everywhere. Real coasts are rougher. */
#define FADING 0.55
#define ROUGH_SHARE 0.08
/* Zeros, of the nodes that are missing. OSCAR has a few beside its land. */
#define STRAY_SHARE 0.05
#define FEWEST_STEPS 4 /* of the packing, in the speed beside the zeros; less is rounding */

uint8_t motion_of(double u, double v)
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

ltve_status probe_motion(survey *found, uint8_t *motion, ltve_error *error)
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

/* Zeros that a mask explains are no evidence about the others. */
static ltve_status set_masked_aside(survey *found, record *seen, ltve_error *error)
{
    const probe *sample = &found->sample;
    uint8_t *land = calloc(sample->nodes, 1);
    ltve_status status = land ? LTVE_OK : FAIL_MEMORY(error);
    for (size_t n = 0; status == LTVE_OK && n < sample->patch_count; n++)
        status = layers_mark(&found->files, found->masks, 0, sample->patches[n],
                             land + n * (sample->nodes / sample->patch_count), error);
    for (size_t i = 0; status == LTVE_OK && i < sample->nodes; i++)
        seen->motion[i] = land[i] ? NODE_MISSING : seen->motion[i];
    seen->has_patch = has_zero_square(sample, seen->motion);
    free(land);
    return status;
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
    found->zeros_explained = seen->has_patch || found->masks_mark_land;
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

ltve_status zero_land_judge(survey *found, ltve_error *error)
{
    if (found->zero_nodes != ZEROS_UNJUDGED)
        return LTVE_OK;
    record seen = {.values = allocate_doubles(2 * found->sample.nodes),
                   .motion = calloc(found->sample.nodes, 1)};
    ltve_status status =
        seen.values && seen.motion ? read_record(found, &seen, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK && seen.has_patch)
        status = set_masked_aside(found, &seen, error);
    if (status == LTVE_OK)
        decide(found, &seen);
    free(seen.values);
    free(seen.motion);
    return status;
}
