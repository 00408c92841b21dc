/* A stamp stands for all that a product is made from: its command, its settings and the state of
 * its input files. It ends the command line that the product records, as a shell's comment. So it
 * takes its place together with the product, and cannot disagree with it. */
#ifndef LTVE_WORKFLOW_STAMP_H
#define LTVE_WORKFLOW_STAMP_H

#include "settings/settings.h"

/* `files` are the files and folders that the command `name` reads, apart from those that its
 * options name. `earlier` is the stamp of the stage before, or "". */
ltve_status stamp_of(const char *name, const settings *options, const text_list *files,
                     const char *earlier, label *stamp, ltve_error *error);

/* Whether the product is there, and is as a command with that stamp left it. */
bool product_has_stamp(const char *path, label stamp);

/* The first 16 hexadecimal digits of the text's SHA-256. */
ltve_status short_digest(const text_buffer *text, label *digest, ltve_error *error);

#endif
