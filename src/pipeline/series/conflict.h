/* Why the windows that an earlier run finished cannot be part of this series. */
#ifndef LTVE_PIPELINE_SERIES_CONFLICT_H
#define LTVE_PIPELINE_SERIES_CONFLICT_H

typedef enum {
    CONFLICT_NONE = 0,
    CONFLICT_NOT_A_SERIES = 1 << 0,
    CONFLICT_SETTINGS = 1 << 1,
    CONFLICT_FEWER_WINDOWS = 1 << 2,  /* --count or --until asks for them */
    CONFLICT_CHANGED_FRAMES = 1 << 3, /* other values, or a new frame between the old */
    CONFLICT_INPUTS_GONE = 1 << 4,    /* even if a setting differs too */
    CONFLICT_EDITED = 1 << 5,         /* or cut, or unreadable */

    /* Those after which a new series is no shorter than its settings ask for. */
    CONFLICTS_ASKED_FOR =
        CONFLICT_NOT_A_SERIES | CONFLICT_SETTINGS | CONFLICT_FEWER_WINDOWS | CONFLICT_CHANGED_FRAMES
} series_conflict;

#endif
