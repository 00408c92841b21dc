/* POP, the ocean of CESM. Both components are at the cell's north-east corner, and follow the grid
 * even where older files call them zonal and meridional. */
#include "read/models/conventions.h"

bool recognise_pop(const catalog *file, const variable *field, conventions *found)
{
    (void)field;
    *found = (conventions){
        .name = "POP",
        .centres = {{"TLONG TLON"}, {"TLAT TLAT"}},
        .corners = {{"ULONG ULON U_LON_2D"}, {"ULAT ULAT U_LAT_2D"}},
        .components = {"UVEL VVEL"},
        .staggering = ARAKAWA_B,
        .side = {0.5, 0.5},
        .level_counts = {"KMT"},
        .levels = {"z_t k"},
        .grid_file = "a history file with ULONG and ULAT",
    };
    return file_mentions(file, "ULAT TLAT U_LAT_2D KMT") ||
           (file_mentions(file, "nlat") && file_mentions(file, "UVEL VVEL"));
}
