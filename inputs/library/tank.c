// Steps a case and prints the volume of water. Build it with:
//   cc tank.c $(pkg-config --cflags --libs spindrift)
#include <spindrift.h>

static spindrift_status run(spindrift_simulation *simulation) {
    spindrift_status status = spindrift_set(simulation, "time.duration", "0.2 s");
    while (status == SPINDRIFT_OK && !spindrift_finished(simulation))
        status = spindrift_step(simulation);
    spindrift_field volume;
    if (status == SPINDRIFT_OK)
        status = spindrift_read_field(simulation, "water_volume", &volume);
    if (status == SPINDRIFT_OK)
        printf("%.2f %s\n", volume.values[0], volume.units);
    return status;
}

int main(int argc, char **argv) {
    spindrift_simulation *simulation = NULL;
    spindrift_status status = spindrift_open(argc > 1 ? argv[1] : "tank.yaml", &simulation);
    if (status == SPINDRIFT_OK)
        status = run(simulation);
    if (status != SPINDRIFT_OK)
        fprintf(stderr, "%s\n", spindrift_message());
    spindrift_close(simulation);
    return (int)status;
}
