#include "stations/set.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/seed_status.h"
#include "grid/domain.h"

#define EDGE_SLACK 1e-6 /* of the spacing, as for a mesh */

enum { MOST_NAMED = 20 };

double station_shift(const station_set *set, size_t index)
{
    double x = set->table.items[index].x;
    if (set->system.space != SPACE_SPHERE || (x >= set->domain.west && x <= set->domain.east))
        return 0;
    return 360 * ceil((set->domain.west - EDGE_SLACK * set->spacing - x) / 360);
}

bool station_set_covers(const station_set *set, double x, double y)
{
    double slack = EDGE_SLACK * set->spacing;
    return x >= set->domain.west - slack && x <= set->domain.east + slack &&
           y >= set->domain.south - slack && y <= set->domain.north + slack;
}

ltve_status station_set_read(station_set *set, const char *path, ltve_error *error)
{
    TRY(station_table_read(path, set->system.space, &set->table, error));
    for (size_t i = 0; i < set->table.count; i++) {
        const station *place = &set->table.items[i];
        if (!station_set_covers(set, place->x + station_shift(set, i), place->y))
            return FAIL(error, LTVE_BAD_INPUT,
                        "%s: line %zu: station '%s' at %g,%g is outside the domain, %s (W,E,S,N)",
                        path, place->line, place->name, place->x, place->y,
                        label_box(set->domain).text);
    }
    set->stranded = calloc(set->table.count + 1, 1);
    return set->stranded ? LTVE_OK : FAIL_MEMORY(error);
}

void station_set_release(station_set *set)
{
    station_table_release(&set->table);
    free(set->stranded);
}

box station_set_extent(const station_set *set)
{
    box extent = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (size_t i = 0; i < set->table.count; i++) {
        double x = set->table.items[i].x + station_shift(set, i), y = set->table.items[i].y;
        extent = (box){fmin(extent.west, x), fmax(extent.east, x), fmin(extent.south, y),
                       fmax(extent.north, y)};
    }
    return extent;
}

label station_set_digest(const station_set *set)
{
    uLong sum = 0;
    for (size_t i = 0; i < set->table.count; i++) {
        const station *place = &set->table.items[i];
        const double position[] = {place->x, place->y};
        sum = crc32_z(sum, (const Bytef *)place->name, strlen(place->name) + 1);
        sum = crc32_z(sum, (const Bytef *)position, sizeof position);
    }
    label digest;
    snprintf(digest.text, sizeof digest.text, "%zu, with checksum %08lx", set->table.count, sum);
    return digest;
}

void station_set_note(const station_set *set, size_t first, size_t count, const uint8_t *status)
{
    for (size_t i = 0; i < count; i++)
        set->stranded[first + i] |= status[i] & (STATUS_LAND | STATUS_OFF_GRID);
}

void station_set_report(const station_set *set, const observer *watcher)
{
    size_t count = 0;
    for (size_t i = 0; set->stranded && i < set->table.count; i++) {
        const station *place = &set->table.items[i];
        if (set->stranded[i] && count++ < MOST_NAMED)
            observer_note(watcher, "Station '%s' (line %zu) is %s, and has no values there",
                          place->name, place->line,
                          set->stranded[i] & STATUS_OFF_GRID ? "off the model's grid"
                                                             : "on the data's land");
    }
    if (count > MOST_NAMED)
        observer_note(watcher, "So are %zu more, which `status` marks", count - MOST_NAMED);
}
