#include "cli/help.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 27, LINE_WIDTH = 80 };

static void print_option(const char *name, const char *placeholder, const char *help)
{
    int column = printf("  %s%s%s", name, placeholder ? " " : "", placeholder ? placeholder : "");
    if (column > HELP_COLUMN - 2) {
        printf("\n");
        column = 0;
    }
    while (*help) {
        int length = (int)strcspn(help, " ");
        if (column + 1 + length > LINE_WIDTH) {
            printf("\n");
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, help);
        help += length + strspn(help + length, " ");
    }
    printf("\n");
}

void help_overview(void)
{
    printf("Usage: ltve COMMAND [OPTION]...\n\n"
           "Shows where currents pull water apart: FTLE, LTVE and FSLE fields as CF NetCDF.\n\n"
           "Commands:\n");
    for (size_t i = 0; commands[i]; i++)
        printf("  %-13s%s\n", commands[i]->name, commands[i]->summary);
    printf("\nOptions:\n");
    print_option("-h, --help", NULL, "Show this help; after a command, that command's help");
    print_option("--version", NULL, "Show the version and the instruction set in use");
    printf("\nExample:\n  ltve run --flow double-gyre -o fields.nc\n\n"
           "Environment:\n");
    print_option("LTVE_CACHE", NULL,
                 "Where large folders' headers are remembered; empty for nowhere");
    print_option("LTVE_SIMD", NULL, "Caps the instruction set: scalar, avx2 or avx512");
    printf("\nThe exit status is 0 when done, 1 after a failure and 2 for wrong usage.\n");
}

static void print_setting(const command *chosen, setting row)
{
    if (row.offset == offsetof(settings, output)) {
        row.help = chosen->output_help;
        row.usual = chosen->usual_output;
    }
    text_buffer name = {0}, help = {0};
    if (row.letter)
        text_append(&name, "-%c, ", row.letter);
    text_append(&name, "%s", setting_option(&row).text);
    setting_append_help(&row, &help);
    print_option(text_of(&name), row.placeholder, text_of(&help));
    text_release(&name);
    text_release(&help);
}

void help_command(const command *chosen)
{
    printf("Usage: ltve %s %s\n\n%s", chosen->name, chosen->arguments, chosen->description);
    printf("\nMost used:\n");
    EACH_SETTING (row)
        if (row->essential && setting_is_for(row, chosen->bit))
            print_setting(chosen, *row);
    print_option("-h, --help", NULL, "Show this help");
    printf("\nExample:\n%s", chosen->examples);
    group_name shown = GROUP_COUNT;
    EACH_SETTING (row) {
        if (row->essential || !setting_is_for(row, chosen->bit))
            continue;
        if (row->group != shown)
            printf("\n%s:\n", setting_groups[row->group].title);
        shown = row->group;
        print_setting(chosen, *row);
    }
    if (chosen->epilogue)
        printf("\n%s", chosen->epilogue);
}
