/* The length of the path: the chords between steps, and what they cut off its bends. */
#include "compute/trigonometry.h"
#include "tracks/path/measure.h"
#include "tracks/path/world.h"

INLINE vec length_of(const vec parts[3])
{
    return vec_sqrt(parts[0] * parts[0] + parts[1] * parts[1] + parts[2] * parts[2]);
}

void KERNEL(measure_length)(const path_moment *now, path_memory *memory)
{
    const particle_batch *particles = now->particles;
    const double unit = now->space == SPACE_UNITLESS ? 1 : metres_per_unit(now->space) / 1000;
    double *sums = memory->values[PATH_LENGTH];
    batch_pairs world;
    world_positions(now->field, particles->count, particles->x, particles->y, &world);
    for (size_t i = 0; i < particles->count; i += LANES) {
        vec point[3] = {vec_load(world.x + i) * unit, vec_load(world.y + i) * unit, vec_all(0)};
        if (now->space == SPACE_SPHERE)
            vec_earth_centred(vec_load(world.x + i), vec_load(world.y + i), EARTH_RADIUS / 1000,
                              point);
        vec chord[3], last[3], both[3];
        UNROLLED for (size_t axis = 0; axis < 3; axis++)
        {
            chord[axis] =
                now->done ? point[axis] - vec_load(memory->last_point[axis] + i) : vec_all(0);
            last[axis] = now->done ? vec_load(memory->last_chord[axis] + i) : vec_all(0);
            both[axis] = chord[axis] + last[axis];
            vec_store(memory->last_point[axis] + i, point[axis]);
            vec_store(memory->last_chord[axis] + i, chord[axis]);
        }
        /* An arc exceeds its chord by a sixth of what two such chords exceed the one that spans
         * both. The first step has no bend of its own, and takes the second's. */
        vec length = length_of(chord), bend = length + length_of(last) - length_of(both);
        vec_store(sums + i,
                  vec_load(sums + i) + length + bend * (now->done == 2 ? 2.0 / 6 : 1.0 / 6));
    }
}
