/* Every setting, once. The command line, pipelines, the C and Python interfaces, provenance,
 * --resume, the manual page and completion all follow from these rows.
 *
 * SETTING(name, kind, group, placeholder, help, more...) makes the member `name` of `settings`, the
 * option --name and a pipeline's NAME. settings.h lists the kinds, the groups and the rest.
 * This file is a list, to be included with SETTING defined. */

/* clang-format off */
SETTING(pipeline, TEXT, CHOOSING, "NAME", "A name from the list above, or the path of a NAME.mk")
SETTING(data, TEXT, CHOOSING, "FOLDER", "The folder for downloads and products", .usual = "data")
SETTING(input, TEXT, CHOOSING, "PATHS", "Your own files, folders or patterns; nothing is downloaded",
        .one_of = "origin")
SETTING(stream, SWITCH, CHOOSING, NULL, "Make fields.nc in one pass, storing nothing else")

SETTING(source, TEXT, SOURCE, "NAME",
        "A product, as `ltve fetch --help` lists them, or the URL of an ERDDAP grid",
        .one_of = "origin",
        .essential = true)
SETTING(url, TEXT_LIST, SOURCE, "URL", "Or the address of a NetCDF file; there may be several",
        .one_of = "origin")
SETTING(url_list, TEXT, SOURCE, "FILE", "Or a text file with one URL on each line",
        .one_of = "origin")

SETTING(start, MOMENT, WINDOW, "DATE",
        "In UTC, as 2014-01-01 or 2014-01-01T06:00; or latest, to end with the data",
        .settled = "the first frame; the last going backward", .also = FOR_FETCH,
        .essential = true)
SETTING(duration, DURATION, WINDOW, "D", "In d, h, min or s, as 50d; negative goes backward",
        .attribute = OWN_RECORD, .also = FOR_FETCH,
        .essential = true)
SETTING(domain, BOX, WINDOW, "W,E,S,N", "Where velocity is read and particles may travel",
        .settled = "all that the data covers", .also = FOR_FETCH)
SETTING(allow_gaps, SWITCH, WINDOW, NULL, "Bridge gaps in time and wholly missing frames",
        .for_files = true, .also = FOR_FETCH)
SETTING(gaps, CHOICE, WINDOW, "zero|fill",
        "A node that is missing in some frames only is still water, or is filled from those round it",
        .usual = "zero", .for_files = true)
SETTING(coast, CHOICE, WINDOW, "stick|slip",
        "Land is still water, or the current runs along it and no particle enters it",
        .usual = "stick", .for_files = true)
SETTING(steady, SWITCH, WINDOW, NULL, "Hold the frame nearest the start for all time",
        .for_files = true)

SETTING(resolution, DISTANCE, REFINING, "D", "The spacing of velocity.nc, as 1/12 or 5km",
        .settled = "the data's own nodes")
SETTING(interval, DURATION, REFINING, "D", "Between the frames of velocity.nc, as 6h",
        .settled = "the data's own frames")

SETTING(flow, TEXT, SEEDS, "NAME",
        "In place of files: circular, standing-wave, double-gyre or artificial-ridge. Its times "
        "are plain numbers, and its defaults are the paper's",
        .attribute = OWN_RECORD, .one_of = "origin")
SETTING(region, BOX, SEEDS, "W,E,S,N", "Where seeds start; 170,-170 crosses the date line",
        .settled = "the domain",
        .essential = true)
SETTING(spacing, DISTANCE, SEEDS, "D", "Between seeds, as 2km, or in the axes' unit as 0.25 or 1/12",
        .settled = "the data's",
        .essential = true)
SETTING(seeds, TEXT, SEEDS, "FILE",
        "In place of a mesh, a table of stations with the columns name, lon and lat",
        .attribute = OWN_RECORD)
SETTING(wind, TEXT, SEEDS, "PATH", "A file or folder of wind, a share of which is added",
        .attribute = OWN_RECORD, .for_files = true)
SETTING(windage, NUMBER, SEEDS, "SHARE", "That share, as 0.02", .for_files = true)
SETTING(wind_variables, TEXT, SEEDS, "U,V", "The wind's variables", .settled = "detected",
        .for_files = true)
SETTING(add, TEXT_LIST, SEEDS, "PATH",
        "A velocity that is added whole, such as Stokes drift; there may be several",
        .attribute = OWN_RECORD, .for_files = true)
SETTING(add_variables, TEXT, SEEDS, "U,V", "Their variables", .settled = "detected",
        .for_files = true)
SETTING(samples, COUNT, SEEDS, "K", "Points per trajectory, both ends included", .usual = "100")
SETTING(step, DURATION, SEEDS, "D", "Upper bound on the time step",
        .settled = "from the data's speed, grid and frame interval")
SETTING(boundary, CHOICE, SEEDS, "stop|extend",
        "At the domain's edge, stop particles or extend the flow", .usual = "stop")

SETTING(fields, TEXT, FIELDS, "LIST",
        "Of ftle, ltve_l2, ltve_frechet, ltve_hausdorff, fsle, stretch_angle and endpoint; and of "
        "those that integrate must be asked for: lavd, dilation, path_length, exit_time, fsle_aviso",
        .usual = "ftle,ltve_l2", .attribute = OWN_RECORD, .also = FOR_INTEGRATE,
        .essential = true)
SETTING(order, COUNT, FIELDS, "N", "1, 2 or 3, for LTVE over 4, 8 or 16 neighbours", .usual = "1")
SETTING(normalize, CHOICE, FIELDS, "separation|spacing",
        "Divide LTVE's distances by each neighbour's separation, or by the spacing",
        .usual = "separation")
SETTING(fsle_ratio, NUMBER, FIELDS, "R", "FSLE times a pair until it is R times as far apart",
        .usual = "10", .for_fields = "fsle", .one_of = "separation")
SETTING(fsle_distance, DISTANCE, FIELDS, "D",
        "How far apart FSLE's particles must get, as 60km; 0.6deg for fsle_aviso if not given",
        .for_fields = "fsle fsle_aviso", .one_of = "separation", .also = FOR_INTEGRATE)
SETTING(fsle_separation, DISTANCE, FIELDS, "D", "How far apart those of fsle_aviso start",
        .usual = "0.02deg", .for_fields = "fsle_aviso", .attribute = OWN_RECORD, .also = FOR_INTEGRATE)
SETTING(deflate, WHOLE, FIELDS, "LEVEL", "Compress the output, from 1 (fast) to 9; 0 for none",
        .usual = "0", .attribute = OWN_RECORD)

SETTING(every, DURATION, SERIES, "D", "Start a window this often, as 1d, to make a series",
        .attribute = OWN_RECORD, .also = FOR_FETCH)
SETTING(count, COUNT, SERIES, "N", "The number of windows", .settled = "as many as the data covers",
        .one_of = "ending", .also = FOR_FETCH)
SETTING(until, MOMENT, SERIES, "DATE", "Or the last start of a window, which may be latest",
        .attribute = OWN_RECORD, .one_of = "ending", .also = FOR_FETCH)
SETTING(average, CHOICE, SERIES, "month|season|year|all",
        "Keep each period's mean, _std, _max and _count, in place of its windows")
SETTING(average_flagged, SWITCH, SERIES, NULL, "Also average the values of stopped particles",
        .name = "keep_flagged", .attribute = OWN_RECORD)
SETTING(split, CHOICE, SERIES, "month|year", "Make -o a folder, with a file for each period")
SETTING(resume, SWITCH, SERIES, NULL,
        "Keep the windows that an earlier run finished, and add the rest",
        .attribute = OWN_RECORD, .variable = NOT_IN_PIPELINES)

SETTING(u, TEXT, READING, "NAME", "The eastward velocity variable", .settled = "detected",
        .for_files = true, .variable = "U_VARIABLE", .also = FOR_FETCH)
SETTING(v, TEXT, READING, "NAME", "The northward velocity variable", .settled = "detected",
        .for_files = true, .variable = "V_VARIABLE", .also = FOR_FETCH)
SETTING(velocity_units, TEXT, READING, "UNITS", "Their units, such as m/s", .settled = "the file's",
        .for_files = true)
SETTING(depth, NUMBER, READING, "METRES", "The depth level",
        .settled = "the one nearest the surface", .for_files = true, .also = FOR_FETCH)
SETTING(level, WHOLE, READING, "N", "Or a layer that is no depth, by its index from 0",
        .for_files = true)
SETTING(prefer, CHOICE, READING, "neither|later|earlier|both",
        "Where files overlap in time, the one that starts later or earlier wins; both keeps "
        "frames that interleave", .usual = "neither", .for_files = true)
SETTING(mask, TEXT, READING, "NAME[=LAND]",
        "The land mask to trust, perhaps with the value of land, as mask=0; or none",
        .usual = "auto", .for_files = true)
SETTING(zeros, CHOICE, READING, "auto|water|land|missing",
        "What vectors of exactly 0 are; with missing, whole frames of them are lost too",
        .usual = "auto", .for_files = true)
SETTING(valid_range, CHOICE, READING, "check|apply|ignore",
        "Refuse a valid range that removes over 1% of real-looking values, or trust or ignore it",
        .usual = "check", .for_files = true)
SETTING(quality, CHOICE, READING, "flags|strict|ignore",
        "Leave out vectors whose flags say that they failed; with strict, suspect ones too",
        .usual = "flags", .for_files = true)
SETTING(true_axes, SWITCH, READING, NULL,
        "Trust the axes of a file that lacks the coordinates that it names", .for_files = true)
SETTING(components, CHOICE, READING, "grid|grid-reversed|east-north",
        "On a model's grid: u and v follow its lines, with v towards later or earlier rows, or "
        "point east and north",
        .for_files = true)
SETTING(staggering, CHOICE, READING, "a|b-ne|b-sw|c-ne|c-sw",
        "On a model's grid: they lie at cell centres, on that corner, or on those faces",
        .for_files = true)

SETTING(all_frames, SWITCH, CHECKING, NULL, "Read every frame of a long series, not a sample",
        .variable = NOT_IN_PIPELINES)

SETTING(field, TEXT, RIDGES, "NAME", "The field to trace",
        .settled = "ftle, or else the file's first")
SETTING(smooth, DISTANCE, RIDGES, "WIDTH", "Gaussian sigma, in cells or like 20km; 0 for none",
        .settled = "1 cell")
SETTING(percentile, NUMBER, RIDGES, "P", "Keep ridges above this percentile of each time step",
        .usual = "85", .one_of = "height")
SETTING(threshold, NUMBER, RIDGES, "VALUE", "Or above this value, in the field's units",
        .one_of = "height")
SETTING(min_length, DISTANCE, RIDGES, "LENGTH", "Drop shorter lines: 200km, or a number on a plane",
        .settled = "the length of 20 cells")
SETTING(keep_flagged, SWITCH, RIDGES, NULL,
        "Also use values from particles that touched land or were stopped")

SETTING(deficiency, NUMBER, EDDIES, "SHARE",
        "How much a boundary's convex hull may add to its area", .usual = "0.002")
SETTING(elongation, NUMBER, EDDIES, "RATIO", "How many times longer than wide an eddy may be",
        .usual = "2")
SETTING(min_radius, DISTANCE, EDDIES, "LENGTH", "Drop smaller eddies: 30km, or a number on a plane",
        .settled = "4 cells")
SETTING(eddies_flagged, SWITCH, EDDIES, NULL,
        "Also use values from particles that touched land or were stopped", .name = "keep_flagged")

SETTING(ridges, SWITCH, PICTURES, NULL, "Lay the ridge lines on top")
SETTING(eddies, SWITCH, PICTURES, NULL, "Outline the eddies; FIELDS must have lavd")
SETTING(flagged, CHOICE, PICTURES, "veil|show|hide", "How doubtful values are drawn", .usual = "veil")
SETTING(projection, CHOICE, PICTURES, "plain|north-polar|south-polar|globe", "The map's projection",
        .usual = "plain")
SETTING(centre, NUMBER, PICTURES, "LON", "The middle longitude of a global or projected map")
SETTING(coastline, CHOICE, PICTURES, "auto|none|crude|low|intermediate|high|full",
        "The detail of real coasts; none draws the data's own land", .usual = "auto")
SETTING(background, TEXT, PICTURES, "FILE", "A NetCDF file to draw beneath, as of sea temperature")
SETTING(background_variable, TEXT, PICTURES, "NAME", "Its variable")
SETTING(colormap, TEXT, PICTURES, "NAME", "A matplotlib colour map")
SETTING(limits, TEXT, PICTURES, "LOW,HIGH", "The ends of the colour scale")

SETTING(dry_run, SWITCH, TRANSFERS, NULL, "List files, bytes and gaps, and download nothing",
        .variable = NOT_IN_PIPELINES)
SETTING(jobs, COUNT, TRANSFERS, "N", "Transfers at once, up to 8", .settled = "4; 1 for ERDDAP")
SETTING(attempts, COUNT, TRANSFERS, "N", "Tries for each request", .usual = "5")
SETTING(retry_wait, DURATION, TRANSFERS, "D", "The first wait between tries; it doubles",
        .usual = "1s")
/* CMR may take three minutes over a search. */
SETTING(timeout, DURATION, TRANSFERS, "D", "Give up a try after this silence", .usual = "180s")

SETTING(threads, COUNT, SPEED, "N", "Threads to use; they never change the result",
        .settled = "all cores")

SETTING(output, TEXT, GENERAL, "PATH", "What to write", .letter = 'o', .variable = NOT_IN_PIPELINES,
        .essential = true)
SETTING(quiet, SWITCH, GENERAL, NULL, "Print errors only", .letter = 'q', .also = FOR_INFO)
/* clang-format on */
