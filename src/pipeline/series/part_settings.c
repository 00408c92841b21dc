#include "pipeline/series/part_settings.h"

#include <string.h>

static void append_value(text_buffer *text, const metadata *set, const char *name)
{
    static const char *const durations[] = {"duration", "every", "step_limit"};
    const metadata_entry *entry = metadata_find(set, name);
    if (!entry || (entry->text && !entry->text[0]))
        text_append(text, "not set");
    else if (entry->text)
        text_append(text, "%s", entry->text);
    for (size_t i = 0; entry && i < entry->count; i++)
        text_append(text, "%s%s", i ? "," : "", label_number(entry->numbers[i]).text);
    for (size_t i = 0; entry && i < COUNT_OF(durations); i++)
        if (!strcmp(name, durations[i]) && !strcmp(metadata_text(set, "time_unit"), "s"))
            text_append(text, " s");
}

static ltve_status require_same(const char *name, const part_file *file, const metadata *wanted,
                                ltve_error *error)
{
    text_buffer before = {0}, now = {0};
    append_value(&before, &file->stored, name);
    append_value(&now, wanted, name);
    ltve_status status = LTVE_OK;
    if (before.failed || now.failed)
        status = FAIL_MEMORY(error);
    else if (strcmp(text_of(&before), text_of(&now)) != 0)
        status =
            CONFLICT(file->conflict, CONFLICT_SETTINGS, error, "%s was %s in %s, but is now %s",
                     name, text_of(&before), file->path, text_of(&now));
    text_release(&before);
    text_release(&now);
    return status;
}

ltve_status part_require_same_settings(const series_plan *series, const part_file *file,
                                       ltve_error *error)
{
    static const char *const sometimes_absent[] = {"step_limit", "domain"};
    const metadata *wanted = &series->settings;
    TRY(require_same(STATIONS_ATTRIBUTE, file, wanted, error));
    for (size_t i = 0; i < wanted->count; i++)
        TRY(require_same(wanted->entries[i].name, file, wanted, error));
    for (size_t i = 0; i < COUNT_OF(sometimes_absent); i++)
        TRY(require_same(sometimes_absent[i], file, wanted, error));
    EACH_SETTING (row)
        if (setting_attribute(row))
            TRY(require_same(setting_attribute(row), file, wanted, error));
    return LTVE_OK;
}
