// Bird's no-time-counter method. The candidates of a bin must be tried one after another, since a
// molecule may be drawn twice, so a batch of bins goes in rounds of one candidate from each.
#include "device/atomics.h"
#include "dsmc/moments.h"

// A bin that asks for more than this many a molecule reaches equilibrium within the step anyway.
#define MOST_CANDIDATES_EACH 32.0f
#define MOST_CANDIDATES 2e8f // keeps the draws within their range

// The bins that have candidates left.
typedef struct {
    int count;
    uint32_t bin[BATCH], population[BATCH];
    int left[BATCH];
    float bound[BATCH]; // the highest rate when the step began
} Queue;

// The candidates of a round, and then those of them that collide.
typedef struct {
    int count;
    uint32_t bin[BATCH], first[BATCH], second[BATCH];
    uint32_t accept_bits[BATCH], scatter_bits[BATCH];
    float g[3][BATCH]; // the relative velocity
    float speed_squared[BATCH], rate[BATCH];
    float coefficient[BATCH], exponent[BATCH], inverse_alpha[BATCH], first_share[BATCH];
} Pairs;

DEVICE_FN Float3 relative_velocity(const Pairs *pairs, int k) {
    return vec3(pairs->g[0][k], pairs->g[1][k], pairs->g[2][k]);
}

DEVICE_FN void set_relative_velocity(Pairs *pairs, int k, Float3 g) {
    pairs->g[0][k] = g.x, pairs->g[1][k] = g.y, pairs->g[2][k] = g.z;
}

DEVICE_FN int species_of(const BinnedGas *gas, uint32_t i) {
    return gas->species_count > 1 ? tag_species(gas->molecules.column[COLUMN_TAG][i]) : 0;
}

DEVICE_FN const PairModel *pair_model(const DsmcCollideArgs *args, const Pairs *pairs, int k) {
    return &args->pairs[species_of(&args->gas, pairs->first[k]) * args->gas.species_count +
                        species_of(&args->gas, pairs->second[k])];
}

// N (N - 1) / 2 pairs, each with the chance that the highest rate gives it, rounded at random.
DEVICE_FN void count_candidates(const DsmcCollideArgs *args, size_t first, Queue *queue) {
    const uint32_t *starts = args->gas.starts + first;
    queue->count = batch_size(first, args->gas.count);
    EACH(k, queue->count) {
        size_t bin = first + (size_t)k;
        queue->bin[k] = (uint32_t)bin;
        queue->population[k] = starts[k + 1] - starts[k];
        queue->bound[k] = args->highest_rate[bin];
        float n = (float)(int32_t)queue->population[k];
        float mean = 0.5f * n * (n - 1.0f) * args->pair_chance[bin] * queue->bound[k];
        RandomBits bits = random_bits(args->seed, queue->bin[k], args->step, DRAW_CANDIDATE_COUNT);
        queue->left[k] = (int)(minf(mean, minf(MOST_CANDIDATES_EACH * n, MOST_CANDIDATES)) +
                               random_uniform(bits.word[0]));
    }
}

DEVICE_FN void drop_finished_bins(Queue *queue) {
    int kept = 0;
    EACH(k, queue->count) {
        int left = queue->left[k];
        queue->bin[SLOT(kept)] = queue->bin[k];
        queue->population[SLOT(kept)] = queue->population[k];
        queue->bound[SLOT(kept)] = queue->bound[k];
        queue->left[SLOT(kept)] = left - 1;
        kept += left > 0;
    }
    queue->count = kept;
}

DEVICE_FN uint32_t random_below(uint32_t word, uint32_t count) {
    return (uint32_t)((uint64_t)word * count >> 32);
}

DEVICE_FN void draw_candidates(const DsmcCollideArgs *args, const Queue *queue, uint32_t round,
                               Pairs *pairs) {
    EACH_PADDED(k, queue->count) {
        RandomBits bits =
            random_bits(args->seed, queue->bin[k], args->step, DRAW_CANDIDATE + round);
        uint32_t first = random_below(bits.word[0], queue->population[k]);
        uint32_t second = random_below(bits.word[1], queue->population[k] - 1);
        pairs->first[k] = first;
        pairs->second[k] = second + (second >= first);
        pairs->accept_bits[k] = bits.word[2];
        pairs->scatter_bits[k] = bits.word[3];
    }
    EACH(k, queue->count) {
        const uint32_t *members = args->gas.order + args->gas.starts[queue->bin[k]];
        uint32_t i = members[pairs->first[k]], j = members[pairs->second[k]];
        Float3 g =
            sub3(velocity_load(&args->gas.molecules, i), velocity_load(&args->gas.molecules, j));
        pairs->first[k] = i, pairs->second[k] = j;
        pairs->speed_squared[k] = dot3(g, g);
        const PairModel *model = pair_model(args, pairs, k);
        pairs->coefficient[k] = model->coefficient, pairs->exponent[k] = model->exponent;
    }
}

DEVICE_FN void accept_candidates(const DsmcCollideArgs *args, const Queue *queue, Pairs *pairs) {
    int accepted[BATCH], kept = 0;
    EACH_PADDED(k, queue->count) {
        pairs->rate[k] =
            swept_volume_rate(pairs->coefficient[k], pairs->exponent[k], pairs->speed_squared[k]);
        accepted[k] = random_uniform(pairs->accept_bits[k]) * queue->bound[k] < pairs->rate[k];
    }
    EACH(k, queue->count) {
        uint32_t bin = queue->bin[k];
        if (pairs->rate[k] > queue->bound[k])
            args->highest_rate[bin] = maxf(args->highest_rate[bin], pairs->rate[k]);
        pairs->bin[SLOT(kept)] = bin;
        pairs->first[SLOT(kept)] = pairs->first[k];
        pairs->second[SLOT(kept)] = pairs->second[k];
        pairs->accept_bits[SLOT(kept)] = pairs->accept_bits[k];
        pairs->scatter_bits[SLOT(kept)] = pairs->scatter_bits[k];
        kept += accepted[k]; // NOLINT(clang-analyzer-core.uninitialized.Assign): set above
    }
    pairs->count = kept;
}

// Changes the relative speed that the pairs will leave with.
DEVICE_FN void relax_rotation(const DsmcCollideArgs *args, uint32_t round, Pairs *pairs) {
    float *rotation = args->gas.molecules.column[COLUMN_ROTATION];
    float energy[2][BATCH], chance[2][BATCH], half_mass[BATCH], exponent[BATCH];
    EACH(k, pairs->count) {
        const PairModel *model = pair_model(args, pairs, k);
        half_mass[k] = 0.5f * model->reduced_mass, exponent[k] = model->energy_exponent;
        energy[0][k] = rotation[pairs->first[k]], energy[1][k] = rotation[pairs->second[k]];
        chance[0][k] = args->species[species_of(&args->gas, pairs->first[k])].relaxation;
        chance[1][k] = args->species[species_of(&args->gas, pairs->second[k])].relaxation;
    }
    EACH(k, pairs->count) {
        RandomBits bits = random_bits(args->seed, pairs->bin[k], args->step, DRAW_ROTATION + round);
        float translation = half_mass[k] * pairs->speed_squared[k];
        UNROLL for (int m = 0; m < 2; m++) exchange_rotation(
            &energy[m][k], &translation, exponent[k], random_uniform(bits.word[m]) < chance[m][k],
            random_uniform(bits.word[2 + m]));
        pairs->speed_squared[k] = translation / half_mass[k];
    }
    EACH(k, pairs->count) {
        rotation[pairs->first[k]] = energy[0][k];
        rotation[pairs->second[k]] = energy[1][k];
    }
}

DEVICE_FN void scatter_pairs(const DsmcCollideArgs *args, uint32_t round, Pairs *pairs) {
    const Molecules *molecules = &args->gas.molecules;
    EACH(k, pairs->count) {
        const PairModel *model = pair_model(args, pairs, k);
        Float3 g = sub3(velocity_load(molecules, pairs->first[k]),
                        velocity_load(molecules, pairs->second[k]));
        set_relative_velocity(pairs, k, g);
        pairs->speed_squared[k] = dot3(g, g);
        pairs->inverse_alpha[k] = model->inverse_alpha, pairs->first_share[k] = model->first_share;
    }
    if (molecules->column[COLUMN_ROTATION])
        relax_rotation(args, round, pairs);
    EACH_PADDED(k, pairs->count) {
        // random_uniform leaves the low nine bits of each word unused.
        uint32_t spare_bits = pairs->accept_bits[k] << 23 | (pairs->scatter_bits[k] << 23) >> 9;
        Float3 g = relative_velocity(pairs, k);
        Float3 after = deflect(g, pairs->speed_squared[k], pairs->inverse_alpha[k],
                               random_uniform(pairs->scatter_bits[k]), random_uniform(spare_bits));
        set_relative_velocity(pairs, k, sub3(after, g));
    }
    EACH(k, pairs->count) {
        Float3 change = relative_velocity(pairs, k);
        uint32_t i = pairs->first[k], j = pairs->second[k];
        float share = pairs->first_share[k];
        velocity_store(molecules, i, add_scaled3(velocity_load(molecules, i), change, share));
        velocity_store(molecules, j,
                       add_scaled3(velocity_load(molecules, j), change, share - 1.0f));
    }
}

DEVICE_FN void collide_batch(const DsmcCollideArgs *args, size_t first) {
    Queue queue;
    Pairs pairs;
    __builtin_memset(&queue, 0, sizeof queue);
    __builtin_memset(&pairs, 0, sizeof pairs);
    int64_t collisions = 0;
    count_candidates(args, first, &queue);
    drop_finished_bins(&queue);
    for (uint32_t round = 0; queue.count > 0; round++) {
        draw_candidates(args, &queue, round, &pairs);
        accept_candidates(args, &queue, &pairs);
        scatter_pairs(args, round, &pairs);
        collisions += pairs.count;
        drop_finished_bins(&queue);
    }
    if (collisions > 0)
        atomic_add_i64(&args->collisions[first / BATCH % COLLISION_COUNTERS], collisions);
}

DEVICE_FN void sample_and_collide(const DsmcCollideArgs *args, size_t first) {
    if (args->sums)
        sample_batch(&args->gas, first, args->sums);
    if (args->collides)
        collide_batch(args, first);
}
DEFINE_BATCH_KERNEL(dsmc_collide, DsmcCollideArgs, sample_and_collide)
