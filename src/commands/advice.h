/* The part of the closing summary that says why values may be poor, and what would help. */
#ifndef LTVE_COMMANDS_ADVICE_H
#define LTVE_COMMANDS_ADVICE_H

#include "pipeline/stages.h"

/* On the spacing and on FSLE. */
void advise_on_resolution(const stage_summary *summary, const settings *options,
                          const observer *watcher);

/* The shares of seeds, and advice on the edge, coasts and gaps. */
void report_fates(const stage_summary *summary, const settings *options, const observer *watcher);

#endif
