#include "tracks/tally.h"

#include <math.h>
#include <string.h>

#include "base/seed_status.h"

#define BINS_PER_OCTAVE 4.0
#define BIN_OF_ONE (FSLE_BINS / 2.0)
#define LARGEST_VALUE 1e30F

void seed_tally_add(seed_tally *tally, const uint8_t *status, size_t count)
{
    tally->seeds += count;
    for (size_t i = 0; i < count; i++) {
        if (!status[i])
            continue;
        tally->on_land += (status[i] & (STATUS_LAND | STATUS_OFF_GRID)) == STATUS_LAND;
        tally->off_grid += (status[i] & STATUS_OFF_GRID) != 0;
        tally->left_domain += (status[i] & STATUS_LEFT_DOMAIN) != 0;
        tally->touched_land += (status[i] & STATUS_TOUCHED_LAND) != 0;
        tally->met_gap += (status[i] & STATUS_MET_GAP) != 0;
    }
}

void seed_tally_merge(seed_tally *tally, const seed_tally *part)
{
    size_t sums[sizeof *tally / sizeof(size_t)], terms[sizeof sums / sizeof *sums];
    memcpy(sums, tally, sizeof sums);
    memcpy(terms, part, sizeof terms);
    for (size_t i = 0; i < sizeof sums / sizeof *sums; i++)
        sums[i] += terms[i];
    memcpy(tally, sums, sizeof sums);
}

void seed_tally_add_field(seed_tally *tally, const char *name, const float *values, size_t count)
{
    if (strcmp(name, "fsle") != 0)
        return;
    for (size_t i = 0; i < count; i++)
        if (values[i] == 0) {
            tally->fsle_zero++;
        } else if (values[i] > 0 && values[i] < LARGEST_VALUE) {
            double bin = BIN_OF_ONE + BINS_PER_OCTAVE * log2f(values[i]);
            tally->fsle[(size_t)fmax(0, fmin(bin, FSLE_BINS - 1))]++;
        }
}

size_t fsle_count(const seed_tally *tally)
{
    size_t count = 0;
    for (size_t bin = 0; bin < FSLE_BINS; bin++)
        count += tally->fsle[bin];
    return count;
}

double fsle_exceeded_by(const seed_tally *tally, double share)
{
    const double wanted = share * (double)fsle_count(tally);
    size_t bin = FSLE_BINS - 1;
    for (size_t above = tally->fsle[bin]; bin > 0 && (double)above < wanted;)
        above += tally->fsle[--bin];
    return exp2(((double)bin + 0.5 - BIN_OF_ONE) / BINS_PER_OCTAVE);
}
