#include "stations/record.h"

#include <string.h>

#define LINE_ENDS "\r\n"

size_t blank_length(const char *text)
{
    static const char *const blanks[] = {
        " ",
        "\x1A",         /* Ctrl-Z */
        "\xC2\xA0",     /* no-break space */
        "\xE2\x80\x89", /* thin space */
        "\xE2\x80\x8B", /* zero-width space */
        "\xE2\x80\xAF", /* narrow no-break space */
        "\xEF\xBB\xBF", /* the byte-order mark of a table that was appended */
    };
    for (size_t i = 0; i < COUNT_OF(blanks); i++)
        if (strncmp(text, blanks[i], strlen(blanks[i])) == 0)
            return strlen(blanks[i]);
    return 0;
}

static size_t padding_length(const char *text, char separator)
{
    return *text == '\t' && separator != '\t' ? 1 : blank_length(text);
}

static void skip_padding(table_cursor *cursor, char separator)
{
    for (size_t length; (length = padding_length(cursor->text, separator));)
        cursor->text += length;
}

static bool ends_cell(const char *text, char separator)
{
    size_t padding = padding_length(text, separator);
    if (strchr(LINE_ENDS, *text)) /* or the end of the text */
        return true;
    if (separator == SEPARATOR_WIDE_BLANK)
        return *text == '\t' || (padding && padding_length(text + padding, separator));
    return separator == SEPARATOR_BLANK ? padding > 0 : *text == separator;
}

static void take_line_end(table_cursor *cursor)
{
    cursor->text += strncmp(cursor->text, "\r\n", 2) == 0 ? 2 : *cursor->text != '\0';
    cursor->line++;
}

void record_skip_line(table_cursor *cursor)
{
    cursor->text += strcspn(cursor->text, LINE_ENDS);
    take_line_end(cursor);
}

/* Blanks are held back in `gap`, so that those at either end of a cell are lost. */
static void take_character(table_cursor *cursor, text_buffer *cell, bool *gap)
{
    size_t blank = blank_length(cursor->text);
    bool is_gap = blank || (unsigned char)*cursor->text < ' ' || *cursor->text == '\x7f';
    if (!is_gap)
        text_append(cell, "%s%c", *gap && cell->length ? " " : "", *cursor->text);
    *gap = is_gap;
    if (strchr(LINE_ENDS, *cursor->text))
        take_line_end(cursor);
    else
        cursor->text += blank ? blank : 1;
}

/* A quote inside a cell is an ordinary character, as in 33°55'12"S. */
static ltve_status read_cell(table_cursor *cursor, char separator, text_buffer *cell,
                             ltve_error *error)
{
    bool gap = false;
    if (strncmp(cursor->text, "=\"", 2) == 0) /* which keeps a spreadsheet from changing it */
        cursor->text++;
    if (*cursor->text == '"') {
        for (cursor->text++; *cursor->text != '"' || *++cursor->text == '"';) {
            if (!*cursor->text)
                return FAIL(error, LTVE_BAD_INPUT, "a quotation mark is never closed");
            take_character(cursor, cell, &gap);
        }
    }
    while (!ends_cell(cursor->text, separator))
        take_character(cursor, cell, &gap);
    return LTVE_OK;
}

ltve_status record_read(table_cursor *cursor, char separator, text_list *cells, ltve_error *error)
{
    bool by_blanks = separator == SEPARATOR_BLANK || separator == SEPARATOR_WIDE_BLANK;
    size_t held_back = 0; /* empty cells */
    for (bool more = true; more;) {
        skip_padding(cursor, separator);
        text_buffer cell = {0};
        ltve_status status = read_cell(cursor, separator, &cell, error);
        bool added = !cell.failed;
        for (; cell.length && held_back; held_back--)
            added &= text_list_add(cells, "");
        if (cell.length)
            added &= text_list_add(cells, text_of(&cell));
        else
            held_back++;
        text_release(&cell);
        TRY(status);
        if (!added)
            return FAIL_MEMORY(error);
        more = !strchr(LINE_ENDS, *cursor->text);
        cursor->text += more && !by_blanks;
    }
    take_line_end(cursor);
    return LTVE_OK;
}
