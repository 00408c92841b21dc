#include "grid/judgements.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

void judgement_add(judgements *made, const char *topic, const char *format, ...)
{
    size_t place = 0;
    while (place < made->count && strcmp(made->items[place].format, format) != 0)
        place++;
    if (place == MOST_JUDGEMENTS)
        return;
    made->count += place == made->count;
    judgement *entry = &made->items[place];
    *entry = (judgement){.topic = topic, .format = format};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(entry->text, sizeof entry->text, format, arguments);
    va_end(arguments);
    text_make_printable(entry->text);
}

void judgements_tell(judgements *made, const observer *watcher)
{
    for (judgement *entry = made->items; entry < made->items + made->count; entry++) {
        if (!entry->told)
            observer_note(watcher, "%c%s: %s", toupper((unsigned char)entry->topic[0]),
                          entry->topic + 1, entry->text);
        entry->told = true;
    }
}
