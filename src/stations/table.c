#include "stations/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/text_file.h"
#include "stations/heading.h"
#include "stations/position.h"
#include "stations/record.h"

#define MOST_TITLE_LINES 500
#define FARTHEST 1e15

typedef struct {
    table_cursor cursor;
    char separator;
    space_kind space;
    table_columns columns;
    char decimal_mark; /* the first that was met in a plane's coordinates */
    station_table *table;
} table_reader;

static bool splits_at_blanks(const table_reader *reader)
{
    return reader->separator == SEPARATOR_BLANK || reader->separator == SEPARATOR_WIDE_BLANK;
}

/* Blanks come last, since a title such as "Latitude and longitude" would pass for a heading. */
static bool find_heading(table_reader *reader)
{
    const char *const rounds[] = {"\t;,|", (const char[]){SEPARATOR_WIDE_BLANK, 0},
                                  (const char[]){SEPARATOR_BLANK, 0}};
    for (size_t round = 0; round < COUNT_OF(rounds); round++)
        for (table_cursor line = reader->cursor; *line.text && line.line <= MOST_TITLE_LINES;
             record_skip_line(&line))
            for (const char *separator = rounds[round]; *separator; separator++) {
                table_cursor trial = line;
                text_list cells = {0};
                ltve_error unused;
                bool found = record_read(&trial, *separator, &cells, &unused) == LTVE_OK &&
                             is_heading(&cells);
                text_list_release(&cells);
                if (found) {
                    reader->cursor = line;
                    reader->separator = *separator;
                    return true;
                }
            }
    return false;
}

/* Degrees never reach a thousand, but a plane's coordinates may. */
static ltve_status require_plain_number(table_reader *reader, written_position position,
                                        ltve_error *error)
{
    char usual = reader->separator == ';' ? ',' : '.', mark = position.decimal_mark;
    if (position.in_degrees || position.compass)
        return FAIL(error, LTVE_BAD_INPUT, "it is in degrees, but the currents are on a plane");
    if (position.may_be_thousands && mark != (reader->decimal_mark ? reader->decimal_mark : usual))
        return FAIL(error, LTVE_BAD_INPUT,
                    "its '%c' may mark decimals or thousands; drop it, or add a final 0", mark);
    if (!reader->decimal_mark)
        reader->decimal_mark = mark;
    return position.size < FARTHEST ? LTVE_OK : FAIL(error, LTVE_BAD_INPUT, "it is too large");
}

static ltve_status require_degrees(written_position position, column_units units, int axis,
                                   ltve_error *error)
{
    char compass = (char)(position.compass ? position.compass : units.compass);
    if (compass && !strchr(axis ? "NS" : "EW", compass))
        return FAIL(error, LTVE_BAD_INPUT, "it lies %c; are the columns swapped?", compass);
    if (position.negative && (compass == 'S' || compass == 'W'))
        return FAIL(error, LTVE_BAD_INPUT, "it has both a minus and %c%s; keep one", compass,
                    position.compass ? "" : " in its heading");
    if (position.size > (axis ? 90 : 360))
        return FAIL(error, LTVE_BAD_INPUT, "it is beyond %d degrees%s", axis ? 90 : 360,
                    position.size <= 360 ? "; are the columns swapped?" : "");
    if (units.has_minutes && !position.has_minutes && position.decimal_mark)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its heading speaks of minutes, so its decimals may be those; write 33 55.2");
    return LTVE_OK;
}

static ltve_status read_coordinate(table_reader *reader, const char *cell, int axis, double *value,
                                   ltve_error *error)
{
    column_units units = reader->columns.units[axis];
    written_position position;
    if (!*cell)
        return FAIL(error, LTVE_BAD_INPUT, "it is empty; fill it in, or put # before the line");
    TRY(position_parse(cell, &position, error));
    TRY(reader->space == SPACE_SPHERE ? require_degrees(position, units, axis, error)
                                      : require_plain_number(reader, position, error));
    char compass = (char)(position.compass ? position.compass : units.compass);
    *value = position.negative || compass == 'S' || compass == 'W' ? -position.size : position.size;
    if (units.metres && reader->space != SPACE_METRES && reader->space != SPACE_KILOMETRES)
        return FAIL(error, LTVE_BAD_INPUT,
                    "its heading gives a length, but the currents' axes have none");
    if (units.metres)
        *value = *value * units.metres / metres_per_unit(reader->space);
    return LTVE_OK;
}

static const char *cell_at(const text_list *cells, size_t column)
{
    return column < cells->count ? cells->items[column] : "";
}

static ltve_status require_width(const table_reader *reader, const text_list *cells,
                                 ltve_error *error)
{
    bool by_blanks = splits_at_blanks(reader);
    if (cells->count == reader->columns.count ||
        (cells->count < reader->columns.count && !by_blanks))
        return LTVE_OK;
    return FAIL(error, LTVE_BAD_INPUT, "it has %zu cells under %zu headings; %s", cells->count,
                reader->columns.count,
                by_blanks                  ? "separate the cells by commas"
                : reader->separator == ',' ? "quote any name or decimal that holds a comma"
                                           : "give each column a heading");
}

static ltve_status add_station(table_reader *reader, const text_list *cells, size_t line,
                               ltve_error *error)
{
    static const char *const names[2][2] = {{"x", "y"}, {"longitude", "latitude"}};
    const table_columns *columns = &reader->columns;
    station_table *table = reader->table;
    TRY(require_width(reader, cells, error));
    if (columns->geographic && reader->space != SPACE_SPHERE)
        return FAIL(error, LTVE_BAD_INPUT, "the currents are on a plane, so give x and y");
    double place[2];
    for (int axis = 0; axis < 2; axis++) {
        const char *cell = cell_at(cells, columns->coordinates[axis]);
        if (read_coordinate(reader, cell, axis, &place[axis], error) != LTVE_OK)
            return error_prefix(error, "the %s '%.60s'", names[reader->space == SPACE_SPHERE][axis],
                                cell);
    }
    label number = label_number((double)table->count + 1);
    const char *name = *cell_at(cells, columns->name) ? cell_at(cells, columns->name) : number.text;
    if (strlen(name) > LONGEST_STATION_NAME)
        return FAIL(error, LTVE_BAD_INPUT, "the station's name is longer than %d bytes",
                    LONGEST_STATION_NAME);
    if (table->count == MOST_STATIONS)
        return FAIL(error, LTVE_TOO_LARGE, "there are more than %d stations", MOST_STATIONS);
    if (!ARRAY_RESERVE(table->items, table->capacity, table->count + 1))
        return FAIL_MEMORY(error);
    table->items[table->count] = (station){strdup(name), place[0], place[1], line};
    return table->items[table->count++].name ? LTVE_OK : FAIL_MEMORY(error);
}

/* Headings come again where tables were joined. */
static ltve_status read_row(table_reader *reader, text_list *cells, ltve_error *error)
{
    table_cursor start = reader->cursor;
    const char *text = start.text + strspn(start.text, " ");
    ltve_status status = record_read(&reader->cursor, reader->separator, cells, error);
    bool commented = *text == '#';
    if (status == LTVE_OK && is_heading(cells) && !(commented && reader->table->count)) {
        size_t marks = splits_at_blanks(reader) && strcmp(cells->items[0], "#") == 0;
        const text_list headings = {cells->items + marks, cells->count - marks, 0};
        return heading_read(&headings, &reader->columns, error);
    }
    if (commented && isdigit((unsigned char)text[1]))
        return FAIL(error, LTVE_BAD_INPUT,
                    "it may be a comment or a station's number; put a blank after #, or quote "
                    "the name");
    if (commented) {
        reader->cursor = start;
        record_skip_line(&reader->cursor);
        return LTVE_OK;
    }
    if (status != LTVE_OK || cells->count == 0 ||
        (reader->table->count == 0 && heading_take_units(cells, &reader->columns)))
        return status;
    return add_station(reader, cells, start.line, error);
}

static int compare_names(const void *first, const void *second)
{
    const station *a = first, *b = second;
    int order = strcmp(a->name, b->name);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static ltve_status require_distinct_names(const station_table *table, ltve_error *error)
{
    station *sorted = malloc(table->count * sizeof *sorted);
    if (!sorted)
        return FAIL_MEMORY(error);
    memcpy(sorted, table->items, table->count * sizeof *sorted);
    qsort(sorted, table->count, sizeof *sorted, compare_names);
    ltve_status status = LTVE_OK;
    for (size_t i = 1; i < table->count && status == LTVE_OK; i++)
        if (strcmp(sorted[i - 1].name, sorted[i].name) == 0)
            status = FAIL(error, LTVE_BAD_INPUT,
                          "line %zu: the name '%s' is on line %zu too; give each station its own",
                          sorted[i].line, sorted[i].name, sorted[i - 1].line);
    free(sorted);
    return status;
}

ltve_status station_table_parse(const char *text, space_kind space, station_table *table,
                                ltve_error *error)
{
    *table = (station_table){0};
    table_reader reader = {.cursor = {text, 1}, .space = space, .table = table};
    if (!find_heading(&reader))
        return FAIL(error, LTVE_BAD_INPUT,
                    "no line says which column is which; make line 1 a heading such as "
                    "name,lat,lon or name,x,y");
    size_t heading = reader.cursor.line;
    while (*reader.cursor.text) {
        size_t line = reader.cursor.line;
        text_list cells = {0};
        ltve_status status = read_row(&reader, &cells, error);
        text_list_release(&cells);
        if (status != LTVE_OK)
            return error_prefix(error, "line %zu", line);
    }
    if (table->count == 0)
        return FAIL(error, LTVE_BAD_INPUT, "line %zu: no station follows this heading", heading);
    return require_distinct_names(table, error);
}

ltve_status station_table_read(const char *path, space_kind space, station_table *table,
                               ltve_error *error)
{
    *table = (station_table){0};
    char *bytes = NULL, *text = NULL;
    TRY(text_file_read(path, &bytes, error));
    ltve_status status = text_decode(bytes, strlen(bytes), &text, error);
    if (status == LTVE_OK)
        status = station_table_parse(text, space, table, error);
    free(bytes);
    free(text);
    return status == LTVE_OK ? status : error_prefix(error, "%s", path);
}

void station_table_release(station_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->items[i].name);
    free(table->items);
    *table = (station_table){0};
}
