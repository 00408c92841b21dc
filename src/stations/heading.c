#include "stations/heading.h"

#include <ctype.h>
#include <string.h>

typedef enum { LONGITUDE, LATITUDE, PLANE_X, PLANE_Y, NO_COORDINATE } coordinate;

static const char *const coordinate_words[] = {
    [LONGITUDE] = "lon long lng longitude longitudes longitud longitudine länge laenge längengrad",
    [LATITUDE] = "lat latitude latitudes latitud latitudine breite breitengrad",
    [PLANE_X] = "x",
    [PLANE_Y] = "y"};

#define DEGREE_WORDS "deg degs degree degrees grad d"
#define MINUTE_WORDS "min mins minute minutes sec secs second seconds"
#define SIDE_WORDS "hem hemi hemisphere ns ew dir direction"
#define IDLE_WORDS "dd dec decimal in wgs station site position pos coord coordinate"

/* In order of preference. */
static const char *const name_words[] = {"name nom nombre nome",
                                         "station stn sta estación stazione",
                                         "site location place label", "id code"};

typedef struct {
    coordinate kind;
    column_units units;
    unsigned words, compass_words, unknown_words;
    bool has_degrees, has_minutes, has_side;
    size_t name_rank; /* COUNT_OF(name_words) if it is no name */
    bool qualified;   /* by a word that no name's heading has */
} meaning;

static bool is_letter(const char *text)
{
    return isalpha((unsigned char)*text) || (unsigned char)*text == 0xC3; /* accented, in UTF-8 */
}

/* A capital after a small letter starts a word too, as in decimalLatitude. */
static bool take_word(const char **cursor, label *word)
{
    const char *text = *cursor;
    while (*text && !is_letter(text))
        text++;
    size_t length = 0;
    while (is_letter(text + length) && length + 2 < sizeof word->text &&
           !(length && islower((unsigned char)text[length - 1]) &&
             isupper((unsigned char)text[length])))
        length += (unsigned char)text[length] == 0xC3 && text[length + 1] ? 2 : 1;
    memcpy(word->text, text, length);
    word->text[length] = '\0';
    *cursor = text + length;
    return length > 0;
}

static bool learn_coordinate_word(const char *word, meaning *found)
{
    for (coordinate kind = LONGITUDE; kind < NO_COORDINATE; kind++)
        if (found->kind == NO_COORDINATE && is_among(word, coordinate_words[kind])) {
            found->kind = kind;
            return true;
        }
    if (is_among(word, "n s e w north south east west")) {
        found->compass_words++;
        found->units.compass = (char)toupper((unsigned char)word[0]);
    } else if (is_among(word, "m metres meters km")) {
        found->units.metres = is_among(word, "km") ? 1000 : 1;
    } else if (is_among(word, "dms ddm dm")) {
        found->has_degrees = found->has_minutes = true;
    } else if (is_among(word, DEGREE_WORDS)) {
        found->has_degrees = true;
    } else if (is_among(word, MINUTE_WORDS)) {
        found->has_minutes = true;
    } else if (is_among(word, SIDE_WORDS)) {
        found->has_side = true;
    } else {
        return is_among(word, IDLE_WORDS);
    }
    return true;
}

static meaning meaning_of(const char *heading)
{
    meaning found = {.kind = NO_COORDINATE, .name_rank = COUNT_OF(name_words)};
    for (label word; take_word(&heading, &word); found.words++) {
        found.unknown_words += !learn_coordinate_word(word.text, &found);
        size_t rank = 0;
        while (rank < COUNT_OF(name_words) && !is_among(word.text, name_words[rank]))
            rank++;
        found.name_rank = rank < found.name_rank ? rank : found.name_rank;
        found.qualified |= rank == COUNT_OF(name_words) && !is_among(word.text, "no nr number");
    }
    if (found.compass_words > 1) /* N/S */
        found.units.compass = 0;
    found.units.has_minutes = found.has_minutes;
    return found;
}

/* Such as "lat min", "minutes" or "N/S". */
static bool is_piece(meaning found)
{
    bool is_bare = found.kind == NO_COORDINATE;
    if (found.unknown_words || found.kind == PLANE_X || found.kind == PLANE_Y)
        return false;
    if (is_bare)
        return found.compass_words == 2 || found.has_minutes;
    return found.has_side || (found.has_minutes && !found.has_degrees);
}

static size_t find_column(const text_list *cells, coordinate kind, size_t from)
{
    for (size_t i = from; i < cells->count; i++) {
        meaning found = meaning_of(cells->items[i]);
        if (found.kind == kind && !found.unknown_words && !is_piece(found))
            return i;
    }
    return NO_COLUMN;
}

static bool has_pair(const text_list *cells, coordinate first)
{
    return find_column(cells, first, 0) != NO_COLUMN &&
           find_column(cells, first + 1, 0) != NO_COLUMN;
}

bool is_heading(const text_list *cells)
{
    return has_pair(cells, LONGITUDE) || has_pair(cells, PLANE_X);
}

/* Failing a known heading, the only other column serves. */
static size_t find_name(const text_list *cells, const table_columns *columns)
{
    size_t best = NO_COLUMN, best_rank = COUNT_OF(name_words);
    for (size_t i = 0; i < cells->count; i++) {
        meaning found = meaning_of(cells->items[i]);
        if (!found.qualified && found.name_rank < best_rank) {
            best = i;
            best_rank = found.name_rank;
        }
    }
    if (best == NO_COLUMN && cells->count == 3 && columns->coordinates[0] &&
        columns->coordinates[1])
        return 0;
    return best;
}

/* Values in a column of its own would be lost without a word. Bare ones follow the degrees. */
static ltve_status require_whole_positions(const text_list *cells, const table_columns *columns,
                                           ltve_error *error)
{
    for (size_t i = 0; columns->geographic && i < cells->count; i++) {
        meaning found = meaning_of(cells->items[i]);
        bool follows =
            i > 0 && (i - 1 == columns->coordinates[0] || i - 1 == columns->coordinates[1]);
        bool bare_side = found.kind == NO_COORDINATE && found.words == 1 && found.has_side &&
                         !is_among(cells->items[i], "dir direction");
        if (bare_side || (is_piece(found) &&
                          (found.kind != NO_COORDINATE || follows || found.compass_words == 2)))
            return FAIL(error, LTVE_BAD_INPUT,
                        "the column '%.60s' seems to hold part of a position; put each in one "
                        "cell, as 33°55.2'S",
                        cells->items[i]);
    }
    return LTVE_OK;
}

ltve_status heading_read(const text_list *cells, table_columns *columns, ltve_error *error)
{
    *columns = (table_columns){.count = cells->count, .geographic = has_pair(cells, LONGITUDE)};
    for (int axis = 0; axis < 2; axis++) {
        coordinate kind = (columns->geographic ? LONGITUDE : PLANE_X) + axis;
        size_t column = columns->coordinates[axis] = find_column(cells, kind, 0);
        size_t rival = find_column(cells, kind, column + 1);
        if (rival != NO_COLUMN)
            return FAIL(
                error, LTVE_BAD_INPUT,
                "'%.60s' and '%.60s' name the same coordinate; keep one, or rename the other",
                cells->items[column], cells->items[rival]);
        columns->units[axis] = meaning_of(cells->items[column]).units;
    }
    columns->name = find_name(cells, columns);
    return require_whole_positions(cells, columns, error);
}

bool heading_take_units(const text_list *cells, table_columns *columns)
{
    column_units units[2];
    for (int axis = 0; axis < 2; axis++) {
        size_t column = columns->coordinates[axis];
        const char *cell = column < cells->count ? cells->items[column] : "";
        meaning found = meaning_of(cell);
        if (!*cell || strpbrk(cell, "0123456789") || found.unknown_words ||
            (!found.words && !strstr(cell, "°")))
            return false;
        units[axis] = found.units.compass || found.units.metres || found.has_minutes
                          ? found.units
                          : columns->units[axis];
    }
    memcpy(columns->units, units, sizeof units);
    return true;
}
