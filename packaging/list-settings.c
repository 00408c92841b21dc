/* Prints the settings for `make help`. It needs none of ltve's libraries, so that help works before
 * they are installed. */
#include <stdio.h>

#include "settings/settings.h"

int main(void)
{
    for (group_name group = 0; group < GROUP_COUNT; group++) {
        bool titled = false;
        EACH_SETTING (row) {
            if (row->group != group || !setting_variable(row).text[0])
                continue;
            if (!titled)
                printf("\n%s:\n", setting_groups[group].title);
            titled = true;
            text_buffer help = {0};
            setting_append_help(row, &help);
            printf("  %-18s %s%s%s\n", setting_variable(row).text,
                   row->kind == KIND_SWITCH   ? "yes|no"
                   : row->kind == KIND_CHOICE ? row->placeholder
                                              : "",
                   row->kind == KIND_SWITCH || row->kind == KIND_CHOICE ? ". " : "",
                   text_of(&help));
            text_release(&help);
        }
    }
    return 0;
}
