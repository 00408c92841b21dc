/* The bits of `status`, which say why a seed's value may not be right. */
#ifndef LTVE_BASE_SEED_STATUS_H
#define LTVE_BASE_SEED_STATUS_H

enum {
    STATUS_LAND = 1,
    STATUS_LEFT_DOMAIN = 2,
    STATUS_TOUCHED_LAND = 4,
    STATUS_NEIGHBOUR_LEFT_DOMAIN = 8,
    STATUS_NEIGHBOUR_TOUCHED_LAND = 16,
    STATUS_MET_GAP = 32,  /* in a field, a neighbour's counts too */
    STATUS_OFF_GRID = 64, /* always with STATUS_LAND */

    STATUS_OF_FIELDS = 127,
    STATUS_OF_TRACKS =
        STATUS_OF_FIELDS & ~(STATUS_NEIGHBOUR_LEFT_DOMAIN | STATUS_NEIGHBOUR_TOUCHED_LAND)
};

/* What the flags of a seed's neighbours mean for its own value. */
static inline unsigned flags_of_neighbour(unsigned flags)
{
    return (flags & STATUS_LEFT_DOMAIN ? STATUS_NEIGHBOUR_LEFT_DOMAIN : 0) |
           (flags & STATUS_TOUCHED_LAND ? STATUS_NEIGHBOUR_TOUCHED_LAND : 0) |
           (flags & STATUS_MET_GAP);
}

#endif
