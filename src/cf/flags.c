#include "cf/flags.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/sizes.h"
#include "netcdf/attributes.h"

#define MOST_MEANINGS 32
#define BETWEEN_WORDS " ,;\t\n"

/* QARTOD and Copernicus agree on these two. */
enum { FLAG_SUSPECT = 3, FLAG_FAILED = 4 };

typedef struct {
    label words[MOST_MEANINGS];
    double values[MOST_MEANINGS];
    size_t count;
    bool are_bits;
} meanings;

/* Some producers write them as text, such as "1, 2, 3, 4". */
static size_t read_flag_numbers(int ncid, int varid, const char *name, double *values)
{
    size_t count = 0;
    double *numbers = attribute_numbers(ncid, varid, name, &count);
    count = count < MOST_MEANINGS ? count : MOST_MEANINGS;
    if (numbers)
        memcpy(values, numbers, count * sizeof *values);
    free(numbers);
    label text = attribute_label(ncid, varid, name);
    char *rest = NULL;
    for (const char *word = strtok_r(text.text, BETWEEN_WORDS "[]", &rest);
         word && count < MOST_MEANINGS; word = strtok_r(NULL, BETWEEN_WORDS "[]", &rest))
        values[count++] = strtod(word, NULL);
    return count;
}

/* Fills `words` with the phrases between `separators`, and returns how many there are in all. */
static size_t split_meanings(const char *text, const char *separators, label *words)
{
    size_t count = 0;
    while (*(text += strspn(text, BETWEEN_WORDS "."))) {
        size_t length = strcspn(text, separators);
        if (count < MOST_MEANINGS)
            (void)snprintf(words[count].text, sizeof(label), "%.*s", (int)length, text);
        count++;
        text += length;
    }
    return count;
}

/* CF parts meanings by blanks, but some producers write "pass, not evaluated, fail". With more
 * words than values and no such marks, nothing shows which goes with which, so none is taken. */
static size_t match_meanings(const char *text, size_t numbers, label *words)
{
    size_t count = smaller_size(split_meanings(text, BETWEEN_WORDS, words), MOST_MEANINGS);
    if (count <= numbers)
        return count;
    return split_meanings(text, ",;.\n", words) == numbers ? numbers : 0;
}

/* From CF's attributes, or else from the option_0 and option_1 of ROMS and FVCOM. */
static void read_meanings(int ncid, int varid, meanings *found)
{
    *found = (meanings){0};
    size_t numbers = read_flag_numbers(ncid, varid, "flag_values", found->values);
    if (numbers == 0) {
        numbers = read_flag_numbers(ncid, varid, "flag_masks", found->values);
        found->are_bits = numbers > 0;
    }
    char *text = attribute_text(ncid, varid, "flag_meanings");
    found->count = match_meanings(or_blank(text), numbers, found->words);
    free(text);
    if (found->count)
        return;
    *found = (meanings){.words = {attribute_label(ncid, varid, "option_0"),
                                  attribute_label(ncid, varid, "option_1")},
                        .values = {0, 1}};
    found->count = found->words[0].text[0] || found->words[1].text[0] ? 2 : 0;
}

/* Whether one of `parts` is a part of a word such as probably_bad_data, and is not denied. */
static bool says(label word, const char *parts)
{
    char *rest = NULL;
    bool denied = false;
    for (const char *part = strtok_r(word.text, "_- ", &rest); part;
         part = strtok_r(NULL, "_- ", &rest)) {
        if (!denied && is_among(part, parts))
            return true;
        denied = is_among(part, "no not non");
    }
    return false;
}

/* How many of the meanings say one of `parts`; their values are added to `rule`. */
static size_t select_meanings(const meanings *known, const char *parts, flag_rule *rule)
{
    size_t selected = 0;
    for (size_t i = 0; i < known->count; i++) {
        double value = known->values[i];
        if (!says(known->words[i], parts))
            continue;
        selected++;
        if (known->are_bits && fabs(value) <= INT32_MAX)
            rule->bits |= (uint32_t)(int32_t)value;
        else if (rule->count < MOST_FLAG_VALUES)
            rule->values[rule->count++] = value;
    }
    return selected;
}

bool flag_rule_holds(const flag_rule *rule, double value)
{
    bool holds = rule->side && (value > 0.5) == (rule->side > 0);
    for (size_t i = 0; i < rule->count; i++)
        holds |= fabs(value - rule->values[i]) < 0.25; /* masks are sometimes packed */
    return holds ||
           (rule->bits && fabs(value) <= UINT32_MAX && (uint32_t)(int64_t)value & rule->bits);
}

double flag_value(int ncid, int varid, const char *meaning)
{
    meanings known;
    read_meanings(ncid, varid, &known);
    for (size_t i = 0; i < known.count; i++)
        if (!known.are_bits && strcmp(known.words[i].text, meaning) == 0)
            return known.values[i];
    return NAN;
}

flag_rule mask_with_land_at(double value)
{
    if (value == 0 || value == 1)
        return (flag_rule){.side = value == 1 ? 1 : -1};
    return (flag_rule){.values = {value}, .count = 1};
}

bool mask_read(const catalog *file, const variable *entry, flag_rule *land)
{
    if (entry->rank < 2)
        return false;
    const char *standard_name = entry->standard_name.text;
    bool standard = is_among(standard_name, "land_binary_mask sea_binary_mask");
    meanings known;
    flag_rule water = {0};
    *land = (flag_rule){0};
    read_meanings(file->ncid, entry->id, &known);
    size_t lands = select_meanings(&known, "land", land);
    size_t waters = select_meanings(&known, "water sea ocean", &water);
    bool land_or_not =
        known.count == 2 && lands == 1 &&
        (is_among(known.words[0].text, "land") || is_among(known.words[1].text, "land"));
    bool is_mask = standard || land_or_not ||
                   (lands && waters && (known.count == 2 || strcasestr(entry->name.text, "mask")));
    bool binary = known.count == 2 && !known.are_bits && known.values[0] * known.values[1] == 0 &&
                  known.values[0] + known.values[1] == 1;
    if (binary && (lands == 1 || waters == 1))
        *land = mask_with_land_at(lands == 1 ? land->values[0] : 1 - water.values[0]);
    else if (binary || !lands)
        *land = mask_with_land_at(is_among(standard_name, "land_binary_mask"));
    return is_mask;
}

bool names_quality_flag(const char *name)
{
    return strcasestr(name, "qc") || strcasestr(name, "quality") || strcasestr(name, "qartod") ||
           strcasestr(name, "flag");
}

static bool follows_known_scale(const catalog *file, const variable *entry)
{
    static const char *const signs[] = {"_quality_flag", "qartod", "oceansites", "copernicus"};
    const label places[] = {entry->standard_name,
                            attribute_label(file->ncid, entry->id, "conventions"),
                            attribute_label(file->ncid, entry->id, "long_name")};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        for (size_t j = 0; j < COUNT_OF(places); j++)
            if (strcasestr(places[j].text, signs[i]) || strcasestr(entry->name.text, signs[i]))
                return true;
    return false;
}

bool quality_flag_read(const catalog *file, const variable *entry, bool strict, flag_rule *failing)
{
    meanings known;
    read_meanings(file->ncid, entry->id, &known);
    if (known.count == 0) {
        *failing = (flag_rule){.values = {FLAG_FAILED, FLAG_SUSPECT}, .count = strict ? 2 : 1};
        return (names_quality_flag(entry->name.text) ||
                names_quality_flag(entry->standard_name.text)) &&
               follows_known_scale(file, entry);
    }
    flag_rule suspect = {0};
    *failing = (flag_rule){0};
    return select_meanings(&known, "fail failed bad rejected", failing) +
               select_meanings(&known, "suspect questionable doubtful",
                               strict ? failing : &suspect) >
           0;
}
