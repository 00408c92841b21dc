/* Options that several commands share. */
#include "cli/stage_support.h"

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

const option window_option_list[] = {
    {"--start", "DATE", OPTION_MOMENT, SETTING(stage.window.start),
     "In UTC, as 2014-01-01 or 2014-01-01T06:00 (default: the first frame; the last going "
     "backward)"},
    {"--duration", "D", OPTION_DURATION, SETTING(stage.window.duration),
     "In d, h, min or s, as 50d; negative goes backward"},
    {"--domain", "W,E,S,N", OPTION_BOX, SETTING(stage.window.domain),
     "Where velocity is read and particles may travel (default: all that the data covers)"},
    {"--allow-gaps", NULL, OPTION_SWITCH, SETTING(stage.window.allow_gaps),
     "Bridge gaps in time and wholly missing frames"},
    {"--steady", NULL, OPTION_SWITCH, SETTING(stage.window.steady),
     "Hold the frame nearest the start for all time"},
    {0},
};

const option seed_option_list[] = {
    {"--flow", "NAME", OPTION_TEXT, SETTING(flow),
     "In place of files: circular, standing-wave, double-gyre or artificial-ridge. Its times are "
     "plain numbers, and its defaults are the paper's"},
    {"--region", "W,E,S,N", OPTION_BOX, SETTING(stage.seeds.region),
     "Where seeds start; 170,-170 crosses the date line (default: the domain)"},
    {"--spacing", "NUMBER", OPTION_NUMBER, SETTING(stage.seeds.spacing),
     "Between seeds, as 0.25 or 1/12 (default: the data's)"},
    {"--samples", "K", OPTION_COUNT, SETTING(stage.seeds.samples),
     "Points per trajectory, both ends included (default: 100)"},
    {"--step", "D", OPTION_DURATION, SETTING(stage.seeds.step),
     "Upper bound on the time step (default: from the data's speed, grid and frame interval)"},
    {"--boundary", "RULE", OPTION_TEXT, SETTING(stage.seeds.boundary),
     "At the domain's edge: stop, or extend the flow (default: stop)"},
    {0},
};

const option field_option_list[] = {
    {"--fields", "LIST", OPTION_TEXT, SETTING(stage.fields.fields),
     "Of ftle, ltve_l2, ltve_frechet, ltve_hausdorff, fsle (default: ftle,ltve_l2)"},
    {"--order", "N", OPTION_COUNT, SETTING(stage.fields.order),
     "1, 2 or 3, for LTVE over 4, 8 or 16 neighbours (default: 1)"},
    {"--normalize", "BY", OPTION_TEXT, SETTING(stage.fields.normalize),
     "Divide LTVE's distances by each neighbour's separation, or by the spacing (default: "
     "separation)"},
    {"--fsle-ratio", "R", OPTION_NUMBER, SETTING(stage.fields.fsle_ratio),
     "FSLE times a pair until it is R times as far apart (default: 10)"},
    {"--fsle-distance", "D", OPTION_DISTANCE, SETTING(stage.fields.fsle_distance),
     "Or until it is this far apart, as 60km"},
    {"--deflate", "LEVEL", OPTION_LEVEL, SETTING(stage.deflate),
     "Compress the output, from 1 (fast) to 9 (default: 0, for none)"},
    {0},
};

const option speed_option_list[] = {
    {"--threads", "N", OPTION_COUNT, SETTING(threads),
     "It never changes the result (default: all cores)"},
    {0},
};
