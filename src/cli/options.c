/* Options that several commands share. */
#include "cli/command.h"

#include "read/dataset.h"

const option reader_options[] = {
    {"--u", "NAME", OPTION_TEXT, offsetof(dataset_options, u_name),
     "The eastward velocity variable (default: detected)"},
    {"--v", "NAME", OPTION_TEXT, offsetof(dataset_options, v_name),
     "The northward velocity variable (default: detected)"},
    {"--velocity-units", "UNITS", OPTION_TEXT, offsetof(dataset_options, velocity_units),
     "Their units, such as m/s, where the file's are absent or wrong"},
    {"--depth", "METRES", OPTION_NUMBER, offsetof(dataset_options, depth),
     "The depth level (default: the one nearest the surface)"},
    {0},
};
