// Every seed must be read, unless its name starts with "bad". A seed that is refused at its first
// line would leave the fuzzer nothing to work from. Inputs that once failed are kept as seeds.
#include <glob.h>
#include <string.h>

#include "targets.h"

static Status read_seed(Arena *arena, const FuzzTarget *target, const char *path) {
    enum { LONGEST_SEED = 1 << 16 };
    char *seed = NULL;
    TRY_ALLOCATE(arena, seed, LONGEST_SEED);
    FILE *file = fopen(path, "rb"); // as it is, even if it is packed
    if (!file)
        return FAILED("cannot open %s", path);
    size_t size = fread(seed, 1, LONGEST_SEED, file);
    fclose(file);
    bool is_bad = strncmp(strrchr(path, '/'), "/bad", 4) == 0;
    return fuzz_one(target, seed, size) == is_bad
               ? FAILED("%s is %s. %s", path, is_bad ? "read" : "refused", spindrift_message())
               : OK;
}

int main(int argc, char **argv) {
    Arena arena = {0};
    Status status = argc == 2 ? OK : FAILED("usage: test_fuzz_seeds SEEDS");
    for (const FuzzTarget *target = fuzz_targets; status == OK && target->name; target++) {
        glob_t seeds = {0};
        if (glob(arena_format(&arena, "%s/%s/*", argv[1], target->name), 0, NULL, &seeds) != 0)
            status = FAILED("%s has no seeds", target->name);
        for (size_t k = 0; status == OK && k < seeds.gl_pathc; k++)
            status = read_seed(&arena, target, seeds.gl_pathv[k]);
        globfree(&seeds);
    }
    arena_release(&arena);
    if (status != OK)
        fprintf(stderr, "%s\n", spindrift_message());
    return (int)status;
}
