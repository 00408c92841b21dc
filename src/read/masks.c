#include "read/masks.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/resources.h"
#include "read/zero_land.h"

/* Larger masks of one name, beside velocity, are taken to be the same. */
#define COMPARED_NODES 1e6
#define SPECK_NODES 3

ltve_status mask_choice_read(const settings *options, mask_choice *choice, ltve_error *error)
{
    *choice = (mask_choice){0};
    if (is_among(options->mask, "auto none"))
        return LTVE_OK;
    const char *equals = strchr(options->mask, '=');
    (void)snprintf(choice->name.text, sizeof choice->name.text, "%.*s",
                   (int)strcspn(options->mask, "="), options->mask);
    if (!choice->name.text[0] ||
        (equals && parse_number(equals + 1, &choice->land, error) != LTVE_OK))
        return FAIL(error, LTVE_USAGE,
                    "--mask takes none, a variable's name, or one such as mask=0 "
                    "with the value that marks land");
    return LTVE_OK;
}

ltve_status mask_read_chosen(const catalog *file, const variable *field, const mask_choice *choice,
                             flag_rule *land, ltve_error *error)
{
    *land = mask_with_land_at(choice->land.value);
    if (choice->land.given || mask_read(file, field, land))
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT,
                "%s does not say which of its values is land; give it, as in --mask %s=0",
                field->name.text, field->name.text);
}

/* Of a mask that follows the tide, the first frame says nothing about the rest. */
bool mask_read_lasting(const catalog *file, const variable *field, flag_rule *land)
{
    return mask_read(file, field, land) && !strcasestr(field->name.text, "wet");
}

/* Many products repeat their mask in every file, and one copy is enough. */
static ltve_status sign(const visit *at, const layer *mask, bool beside_velocity, digest *signature,
                        ltve_error *error)
{
    survey *found = at->found;
    node_range grid = survey_grid(found);
    size_t nodes = grid.columns * grid.rows;
    *signature = digest_text(DIGEST_START, mask->name.text);
    if (!beside_velocity)
        *signature = digest_number(*signature, (double)mask->file);
    if (!beside_velocity || (double)nodes > COMPARED_NODES)
        return LTVE_OK;
    uint8_t *land = calloc(nodes, 1);
    if (!land)
        return FAIL_MEMORY(error);
    ltve_status status = layers_mark(&found->files, mask, 0, grid, land, error);
    *signature = digest_bytes(*signature, land, nodes);
    free(land);
    return status;
}

static ltve_status make_layer(const visit *at, const variable *field, layer **mask,
                              ltve_error *error)
{
    layout used;
    settings any_depth = *at->options;
    any_depth.depth.given = false;
    /* A mask of the surface serves for a depth that it lacks. */
    if (layout_read(&at->file, field, at->options, &used, error) != LTVE_OK)
        TRY(layout_read(&at->file, field, &any_depth, &used, error));
    return survey_add_layer(at, field, &used, false, mask, error);
}

static ltve_status add_mask(visit *at, const variable *field, flag_rule land, bool beside_velocity,
                            ltve_error *error)
{
    survey *found = at->found;
    layer *mask = NULL;
    digest signature = 0;
    ltve_status status = make_layer(at, field, &mask, error);
    if (status == LTVE_OK) {
        mask->marks = land;
        mask->slabs = NULL; /* only its first frame is read */
        status = sign(at, mask, beside_velocity, &signature, error);
    }
    at->form = digest_bytes(at->form, &signature, sizeof signature);
    if (status != LTVE_OK || !digest_set_add(&found->mask_signatures, signature)) {
        layers_free(mask);
        return status;
    }
    mask->next = found->masks;
    found->masks = mask;
    return LTVE_OK;
}

static ltve_status add_named(visit *at, const mask_choice *choice, bool *useful, ltve_error *error)
{
    const variable *field = catalog_find(&at->file, choice->name.text);
    if (!field)
        return LTVE_OK;
    flag_rule land;
    TRY(mask_read_chosen(&at->file, field, choice, &land, error));
    TRY(add_mask(at, field, land, *useful, error));
    *useful = true;
    return LTVE_OK;
}

ltve_status masks_add(visit *at, bool *useful, ltve_error *error)
{
    mask_choice choice;
    TRY(mask_choice_read(at->options, &choice, error));
    if (choice.name.text[0])
        return add_named(at, &choice, useful, error);
    bool beside_velocity = *useful;
    for (size_t i = 0; i < at->file.count; i++) {
        const variable *field = &at->file.variables[i];
        flag_rule land;
        if (!mask_read_lasting(&at->file, field, &land))
            continue;
        *useful = true;
        if (is_among(at->options->mask, "none"))
            continue;
        ltve_status status = add_mask(at, field, land, beside_velocity, error);
        if (status == LTVE_BAD_INPUT && beside_velocity && !field->standard_name.text[0])
            judgement_add(&at->found->judged, "mask", "%s is not used, as it is on another grid",
                          field->name.text);
        else
            TRY(status);
    }
    return LTVE_OK;
}

/* Nodes of the probe, by what the mask and the velocity say of them. */
typedef struct {
    size_t land, moving_land, still, still_water;
} agreement;

static ltve_status compare(survey *found, const layer *mask, const uint8_t *motion,
                           agreement *counted, ltve_error *error)
{
    size_t nodes = found->sample.nodes;
    double *marks = allocate_doubles(nodes);
    if (!marks)
        return FAIL_MEMORY(error);
    ltve_status status = probe_read(&found->sample, &found->files, mask, 0, marks, error);
    for (size_t i = 0; status == LTVE_OK && i < nodes; i++) {
        bool land = flag_rule_holds(&mask->marks, marks[i]), moving = motion[i] == NODE_MOVING;
        counted->land += land;
        counted->moving_land += land && moving;
        /* Two together, since one may be calm by chance. */
        bool still = !moving && i > 0 && motion[i - 1] != NODE_MOVING;
        counted->still += still;
        counted->still_water += still && !land;
    }
    free(marks);
    return status;
}

static label land_words(const flag_rule *land)
{
    label words = {""};
    double value = land->side ? land->side > 0 : land->count ? land->values[0] : (double)land->bits;
    (void)snprintf(words.text, sizeof words.text, "%s%g", land->bits ? "bit " : "", value);
    return words;
}

static ltve_status judge(survey *found, const layer *mask, const uint8_t *motion,
                         text_buffer *report, ltve_error *error)
{
    agreement seen = {0};
    TRY(compare(found, mask, motion, &seen, error));
    const char *name = mask->name.text, *path = found->files.items[mask->file].path;
    size_t nodes = found->sample.nodes;
    double moving = seen.land ? 100 * (double)seen.moving_land / (double)seen.land : 0;
    /* A mask may add land, as for winds, but more than a speck must not miss the velocity's own. */
    bool contradicts = seen.moving_land > SPECK_NODES && 2 * seen.moving_land > seen.land &&
                       (2 * seen.still_water > seen.still || seen.land == nodes);
    if (contradicts && is_among(found->options->mask, "auto"))
        return FAIL(error, LTVE_BAD_INPUT,
                    "%s: the mask %s contradicts the velocity: it says that %s is land, but %.3g%% "
                    "of that has currents, and it leaves out the nodes that have none; give the "
                    "value of land as in --mask %s=%d, or ignore it with --mask none",
                    path, name, land_words(&mask->marks).text, moving, name, mask->marks.side < 0);
    found->masks_mark_land |= seen.land > 0;
    text_append(report, "%s%s in %s, where %s is land", report->length ? "; " : "", name,
                text_base_name(path), land_words(&mask->marks).text);
    if (seen.moving_land)
        text_append(report, " (%.3g%% of which has velocity)", moving);
    return LTVE_OK;
}

ltve_status masks_judge(survey *found, ltve_error *error)
{
    mask_choice choice;
    TRY(mask_choice_read(found->options, &choice, error));
    if (!found->masks && choice.name.text[0])
        return FAIL(error, LTVE_BAD_INPUT, "no input has a variable '%s' for --mask",
                    choice.name.text);
    if (!found->masks || found->is_own)
        return LTVE_OK;
    uint8_t *motion = malloc(found->sample.nodes);
    text_buffer report = {0};
    ltve_status status = motion ? probe_motion(found, motion, error) : FAIL_MEMORY(error);
    for (const layer *mask = found->masks; mask && status == LTVE_OK; mask = mask->next)
        status = judge(found, mask, motion, &report, error);
    judgement_add(&found->judged, "mask", "%s", text_of(&report));
    text_release(&report);
    free(motion);
    return status;
}
