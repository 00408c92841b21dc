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

void help_overview(const command *const *commands, size_t count)
{
    printf("Usage: ltve COMMAND [OPTION]...\n\n"
           "Shows where currents pull water apart: FTLE, LTVE and FSLE fields as CF NetCDF.\n\n"
           "Commands:\n");
    for (size_t i = 0; i < count; i++)
        printf("  %-13s%s\n", commands[i]->name, commands[i]->summary);
    printf("\nOptions:\n");
    print_option("-h, --help", NULL, "Show this help; after a command, that command's help");
    print_option("--version", NULL, "Show the version and the instruction set in use");
    printf("\nExample:\n  ltve run --flow double-gyre -o fields.nc\n\n"
           "Environment:\n");
    print_option("LTVE_SIMD", NULL, "Caps the instruction set: scalar, avx2 or avx512");
    printf("\nThe exit status is 0 when done, 1 after a failure and 2 for wrong usage.\n");
}

void help_command(const command *chosen)
{
    printf("Usage: ltve %s %s\n\n%s", chosen->name, chosen->arguments, chosen->description);
    for (const option_group *group = chosen->groups; group && group->title; group++) {
        printf("\n%s:\n", group->title);
        for (const option *entry = group->options; entry->name; entry++)
            print_option(entry->name, entry->placeholder, entry->help);
    }
    printf("\nGeneral:\n");
    if (chosen->output_help)
        print_option("-o, --output", "PATH", chosen->output_help);
    print_option("-q, --quiet", NULL, "Print errors only");
    print_option("-h, --help", NULL, "Show this help");
    printf("\nExample:\n%s", chosen->examples);
    if (chosen->epilogue)
        printf("\n%s", chosen->epilogue);
}
