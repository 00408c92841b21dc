#include "workflow/paths.h"

#include <glob.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BLANKS " \t"
#define RANGE "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

char *path_expand_home(const char *path)
{
    if (path[0] != '~')
        return text_format("%s%s", path[0] == '-' ? "./" : "", path);
    size_t length = strcspn(path, "/");
    char *user = strndup(path + 1, length - 1);
    const struct passwd *account = user && *user ? getpwnam(user) : NULL;
    const char *home = length == 1 ? getenv("HOME") : account ? account->pw_dir : NULL;
    free(user);
    return text_format("%s%s", home ? home : "", home ? path + length : path);
}

/* The length of the *, ? or [0-9] at the start of `text`; 0 if there is none. */
static size_t wildcard_length(const char *text)
{
    if (*text != '[')
        return *text == '*' || *text == '?';
    size_t opening = 1 + (text[1] == '!'), range = strspn(text + opening, RANGE);
    return range && text[opening + range] == ']' ? opening + range + 1 : 0;
}

/* Writes `path` for glob and for a shell, so that only its wildcards are active. */
static void write_pattern(const char *path, text_buffer *pattern, text_buffer *word)
{
    text_append(word, " ");
    while (*path) {
        text_buffer plain = {0}, quoted = {0};
        for (; *path && !wildcard_length(path); path++) {
            text_append(&plain, "%c", *path);
            text_append(pattern, *path == '[' || *path == '\\' ? "\\%c" : "%c", *path);
        }
        if (plain.length)
            text_append_word(&quoted, text_of(&plain));
        int length = (int)wildcard_length(path);
        text_append(word, "%s%.*s", text_of(&quoted) + (quoted.length > 0), length, path);
        text_append(pattern, "%.*s", length, path);
        path += length;
        text_release(&plain);
        text_release(&quoted);
    }
}

static bool add_matches(const char *name, text_list *paths, text_buffer *words)
{
    char *path = path_expand_home(name);
    bool found = path && access(path, F_OK) == 0;
    words->failed |= !path;
    if (found) {
        words->failed |= !text_list_add(paths, path);
        text_append_word(words, path);
    } else if (path) {
        text_buffer pattern = {0}, word = {0};
        glob_t matches = {0};
        write_pattern(path, &pattern, &word);
        found = glob(text_of(&pattern), 0, NULL, &matches) == 0;
        for (size_t i = 0; found && i < matches.gl_pathc; i++)
            words->failed |= !text_list_add(paths, matches.gl_pathv[i]);
        text_append(words, "%s", found ? text_of(&word) : "");
        globfree(&matches);
        text_release(&pattern);
        text_release(&word);
    }
    free(path);
    return found;
}

/* Takes one word as a shell would, but a quotation mark that is never closed is a character. */
static const char *take_word(const char *text, text_buffer *word)
{
    while (*text && !strchr(BLANKS, *text)) {
        const char *closing = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
        text += closing || (text[0] == '\\' && text[1]);
        text_append(word, "%.*s", closing ? (int)(closing - text) : 1, text);
        text = (closing ? closing : text) + 1;
    }
    return text + strspn(text, BLANKS);
}

ltve_status paths_match(const char *name, const char *text, text_list *paths, text_buffer *words,
                        ltve_error *error)
{
    /* The whole text is tried as one name first, so that a path with blanks needs no quotes. */
    bool any = add_matches(text, paths, words), all = true;
    for (const char *rest = any ? "" : text + strspn(text, BLANKS); *rest;) {
        text_buffer word = {0};
        rest = take_word(rest, &word);
        bool found = add_matches(text_of(&word), paths, words);
        if (!found && all)
            error_set(error, LTVE_BAD_INPUT,
                      "%s: no file matches '%s' (quote a name that holds blanks)", name,
                      text_of(&word));
        any |= found;
        all &= found;
        text_release(&word);
    }
    if (words->failed)
        return FAIL_MEMORY(error);
    if (!any)
        return FAIL(error, LTVE_BAD_INPUT, "%s: no file matches '%s'", name, text);
    return all ? LTVE_OK : LTVE_BAD_INPUT;
}
