#include "workflow/pipeline_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/listing.h"
#include "base/text_file.h"
#include "workflow/paths.h"

#define ENDING ".mk"
#define BLANKS " \t"

enum { DEEPEST_INCLUDE = 32 };

typedef struct {
    text_list folders; /* the user's own come before the shipped one */
    variable_set *variables;
    size_t depth;
} reading;

const char *likely_meant(const char *typed, const text_list *choices)
{
    const char *nearest = NULL, *longer = NULL;
    size_t length = strlen(typed), least = 1 + (3 * length + 3) / 10;
    for (size_t i = 0; i < choices->count; i++) {
        const char *choice = choices->items[i];
        size_t distance = edit_distance(typed, choice);
        if (distance < least) {
            least = distance;
            nearest = choice;
        }
        if (!longer && strncasecmp(typed, choice, length) == 0 && strchr("-_", choice[length]))
            longer = choice;
    }
    return nearest ? nearest : longer;
}

/* The length of a name without its ending, which may be in any case. */
static int stem_length(const char *name)
{
    size_t length = strlen(name), ending = strlen(ENDING);
    bool has_ending = length > ending && strcasecmp(name + length - ending, ENDING) == 0;
    return (int)(has_ending ? length - ending : length);
}

/* Takes over `path`, and gives it back if it is a file's. */
static char *if_file(char *path)
{
    struct stat found;
    if (path && stat(path, &found) == 0 && S_ISREG(found.st_mode))
        return path;
    free(path);
    return NULL;
}

static void list_pipelines(const char *folder, text_list *names)
{
    text_list files = {0};
    ltve_error ignored; /* the list is only advice */
    list_names(folder, NULL, &files, &ignored);
    for (size_t i = 0; i < files.count; i++) {
        char *stem = strndup(files.items[i], (size_t)stem_length(files.items[i]));
        if (stem && strcmp(stem, files.items[i]) != 0)
            text_list_add(names, stem);
        free(stem);
    }
    text_list_release(&files);
}

static ltve_status fail_no_pipeline(const reading *job, const char *name, ltve_error *error)
{
    if (strchr(name, '/'))
        return FAIL(error, LTVE_USAGE, "PIPELINE: there is no file %s%s", name,
                    name[stem_length(name)] ? "" : ENDING);
    text_list known = {0};
    for (size_t i = 0; i < job->folders.count; i++)
        list_pipelines(job->folders.items[i], &known);
    sort_texts(&known);
    text_buffer stem = {0}, all = {0};
    text_append(&stem, "%.*s", stem_length(name), name);
    for (size_t i = 0; i < known.count; i++)
        if (i == 0 || strcmp(known.items[i], known.items[i - 1]) != 0)
            text_append(&all, "%s%s", i ? ", " : "", known.items[i]);
    const char *guess = likely_meant(text_of(&stem), &known);
    error_set(error, LTVE_USAGE,
              guess ? "there is no pipeline '%s' (did you mean %s?)"
                    : "there is no pipeline '%s' (there are %s)",
              name, guess ? guess : text_of(&all));
    text_release(&stem);
    text_release(&all);
    text_list_release(&known);
    return LTVE_USAGE;
}

static ltve_status find(const reading *job, const char *name, char **path, ltve_error *error)
{
    static const char *const endings[] = {"", ".mk", ".MK", ".Mk", ".mK"};
    char *plain = path_expand_home(name);
    int stem = plain ? stem_length(plain) : 0;
    *path = NULL;
    for (size_t i = 0; plain && i < job->folders.count; i++)
        for (size_t k = !plain[stem]; !*path && k < COUNT_OF(endings); k++)
            *path = if_file(text_format("%s%.*s%s", plain[0] == '/' ? "" : job->folders.items[i],
                                        stem, plain, k ? endings[k] : plain + stem));
    free(plain);
    return *path ? LTVE_OK : fail_no_pipeline(job, name, error);
}

static char *trim(char *text)
{
    text += strspn(text, BLANKS);
    for (size_t length = strlen(text); length && strchr(BLANKS "\x1A", text[length - 1]);)
        text[--length] = '\0';
    return text;
}

static char *without_comment(char *line)
{
    char *to = line;
    for (const char *from = line; *from && *from != '#'; from++) {
        from += from[0] == '\\' && from[1] == '#';
        *to++ = *from;
    }
    *to = '\0';
    return trim(line);
}

static ltve_status read_assignment(const reading *job, char *line, const char *place,
                                   ltve_error *error)
{
    size_t length = 0;
    while (isalnum((unsigned char)line[length]) || line[length] == '_' || line[length] == '-')
        length++;
    char *signs = line + length + strspn(line + length, BLANKS), sign = *signs;
    if (!length || !sign || !(sign == '=' || (strchr(":?+", sign) && signs[1] == '=')))
        return FAIL(error, LTVE_USAGE, "%s: expected NAME = VALUE, not '%.60s'", place, line);
    char *value = trim(strchr(signs, '=') + 1);
    line[length] = '\0';
    char *closing = *value == '"' || *value == '\'' ? strpbrk(value + 1, "\"'") : NULL;
    if (closing && *closing == *value && !closing[1]) {
        *closing = '\0';
        value++;
    }
    return variables_assign(job->variables, line, sign, value, place, error);
}

/* NOLINTBEGIN(misc-no-recursion): DEEPEST_INCLUDE bounds it */
static ltve_status read_file(reading *job, const char *path, ltve_error *error);

static ltve_status read_include(reading *job, const char *name, const char *from, const char *place,
                                ltve_error *error)
{
    if (job->depth == DEEPEST_INCLUDE)
        return FAIL(error, LTVE_USAGE, "%s: %s includes itself", place, name);
    char *path = if_file(text_format("%.*s%s", (int)(text_base_name(from) - from), from, name));
    if (!path)
        TRY(find(job, name, &path, error));
    job->depth++;
    ltve_status status = read_file(job, path, error);
    job->depth--;
    free(path);
    return status;
}

static ltve_status read_statement(reading *job, char *line, const char *path, size_t number,
                                  ltve_error *error)
{
    static const char include[] = "include ";
    char *place = text_format("%s:%zu", path, number);
    if (!place)
        return FAIL_MEMORY(error);
    ltve_status status = strncmp(line, include, strlen(include)) == 0
                             ? read_include(job, trim(line + strlen(include)), path, place, error)
                             : read_assignment(job, line, place, error);
    free(place);
    return status;
}

static ltve_status read_file(reading *job, const char *path, ltve_error *error)
{
    char *content = NULL;
    TRY(text_file_read(path, &content, error));
    text_buffer statement = {0};
    ltve_status status = LTVE_OK;
    char *rest = content;
    for (size_t number = 1; status == LTVE_OK && (*rest || statement.length); number++) {
        char *line = rest, *end = rest + strcspn(rest, "\r\n"), *feed = end + strspn(end, "\r");
        rest = *feed == '\n' ? feed + 1 : end + (*end != '\0');
        *end = '\0';
        line = without_comment(line);
        bool continued = *line && line[strlen(line) - 1] == '\\';
        if (continued)
            line[strlen(line) - 1] = '\0';
        text_append(&statement, "%s%s", trim(line), continued ? " " : "");
        if (statement.failed)
            status = FAIL_MEMORY(error);
        else if (!continued && statement.length && *trim(statement.data))
            status = read_statement(job, trim(statement.data), path, number, error);
        if (!continued)
            text_release(&statement);
    }
    text_release(&statement);
    free(content);
    return status;
}
/* NOLINTEND(misc-no-recursion) */

static ltve_status name_after(const char *path, text_buffer *title, ltve_error *error)
{
    const char *name = text_base_name(path);
    for (int i = 0; i < stem_length(name); i++) {
        unsigned char letter = (unsigned char)name[i];
        if (!isalnum(letter) && letter < 0x80 && !strchr(i ? "_ .+-" : "_", letter))
            return FAIL(error, LTVE_USAGE,
                        "%s: name a pipeline with letters, digits, blanks and . + - _ only", path);
    }
    text_append(title, "%.*s", stem_length(name), name);
    return LTVE_OK;
}

ltve_status pipeline_file_read(const char *name, const char *home, variable_set *variables,
                               text_buffer *title, ltve_error *error)
{
    reading job = {.variables = variables};
    char *shipped = text_format("%s/pipelines/", home), *path = NULL;
    bool listed = shipped && text_list_add(&job.folders, "./") &&
                  text_list_add(&job.folders, "pipelines/") && text_list_add(&job.folders, shipped);
    ltve_status status = listed ? find(&job, name, &path, error) : FAIL_MEMORY(error);
    if (status == LTVE_OK)
        status = name_after(path, title, error);
    if (status == LTVE_OK)
        status = read_file(&job, path, error);
    free(path);
    free(shipped);
    text_list_release(&job.folders);
    return status;
}
