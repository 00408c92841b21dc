/* The stations of a study, each the middle of a small mesh of its own. */
#ifndef LTVE_STATIONS_SET_H
#define LTVE_STATIONS_SET_H

#include <stdint.h>

#include "base/observer.h"
#include "base/text.h"
#include "stations/table.h"

#define STATIONS_ATTRIBUTE "stations" /* their number and checksum, in any file made from them */

/* Zero-initialised, it is safe to release. */
typedef struct station_set {
    station_table table;
    coordinates system;
    box domain; /* its sides are infinite where there is no edge */
    double spacing;
    size_t side;       /* seeds each way, an odd number */
    uint8_t *stranded; /* for each, the flags with which it was ever on land or off the grid */
} station_set;

/* The caller has set all but `table` and `stranded`. A station outside the domain is refused by
 * name. Release the set in any case. */
ltve_status station_set_read(station_set *set, const char *path, ltve_error *error);
void station_set_release(station_set *set);

/* The whole turns that bring a station's longitude into the domain, in degrees; or 0. */
double station_shift(const station_set *set, size_t index);
bool station_set_covers(const station_set *set, double x, double y);
box station_set_extent(const station_set *set);

/* Any change to a name, a position or their order changes it. */
label station_set_digest(const station_set *set);

/* Takes note of the status of `count` stations. Threads may call it for different ones. */
void station_set_note(const station_set *set, size_t first, size_t count, const uint8_t *status);

/* Names those that were noted as on land. */
void station_set_report(const station_set *set, const observer *watcher);

#endif
