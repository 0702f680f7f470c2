// From the weather at one time to the wind on the device.
#include "air/flow/flow_state.h"

void frame_set_rungs(Device *device, const Pair *values, Snapshot *frame) {
    Float4 table[RUNG_COUNT];
    for (int rung = 0; rung < RUNG_COUNT; rung++) {
        Pair here = values[rung], next = values[mini(rung + 1, RUNG_COUNT - 1)];
        table[rung] = (Float4){here.x, here.y, next.x - here.x, next.y - here.y};
    }
    device_upload(device, frame->rungs, table, sizeof table);
}

static void tabulate_wind(const FirstGuess *guess, Pair *winds) {
    for (size_t rung = 0; rung < RUNG_COUNT; rung++) {
        winds[rung] = (Pair){0, 0};
        for (size_t term = 0; term < guess->term_count; term++) {
            winds[rung].x += guess->maps[term].x * guess->profiles[term * RUNG_COUNT + rung].x;
            winds[rung].y += guess->maps[term].y * guess->profiles[term * RUNG_COUNT + rung].y;
        }
    }
}

static float shape_at(const float *shape, float height) {
    Rung rung = rung_at(height);
    return mixf(shape[rung.index], shape[rung.index + 1], rung.share);
}

// Between the centres of two layers the wind follows the profile's curve, where that has one.
static void tabulate_levels(const WindGrid *grid, const float *shape, Pair *levels) {
    const float *centres = grid->centres;
    for (int rung = 0, layer = 0; rung < RUNG_COUNT; rung++) {
        float z = rung_height(rung);
        while (layer + 2 < grid->nz && centres[layer + 1] <= z)
            layer++;
        float low = shape_at(shape, centres[layer]), high = shape_at(shape, centres[layer + 1]);
        float share = high > 1.01f * low
                          ? (shape[rung] - low) / (high - low)
                          : (z - centres[layer]) / (centres[layer + 1] - centres[layer]);
        levels[rung] =
            (Pair){(float)layer + clampf(share, 0, 1), z < centres[0] ? shape[rung] / low : 1};
    }
}

static Status adjust(FlowState *state, Run *run, Snapshot *frame) {
    FirstGuess *guess = &state->guess;
    GuessArgs args = {state->grid,
                      state->maps,
                      state->profiles,
                      (int)guess->term_count,
                      guess->columns > 1,
                      state->roughness,
                      (float)state->weather.mean_roughness,
                      state->shelters,
                      frame->cells};
    Pair levels[RUNG_COUNT];
    first_guess_make(&state->weather, &state->moment, guess);
    tabulate_levels(state->solver.grid, guess->shape, levels);
    frame_set_rungs(run->device, levels, frame);
    device_upload(run->device, state->maps, guess->maps,
                  guess->term_count * guess->columns * sizeof(Pair));
    device_upload(run->device, state->profiles, guess->profiles,
                  guess->term_count * RUNG_COUNT * sizeof(Pair));
    STAGE(run, "first guess", wind_guess(run->device, grid_columns(&state->grid), &args));
    return solver_adjust(&state->solver, run, &state->grid, &frame->layer, frame->cells);
}

Status frame_make(FlowState *state, Run *run, double time, Snapshot *frame) {
    weather_observe(&state->weather, time, &state->moment);
    frame->layer = state->moment.layer;
    if (state->has_cells)
        return state->settings->solver.match_stations
                   ? frame_match_stations(state, run, frame, adjust)
                   : adjust(state, run, frame);
    Pair winds[RUNG_COUNT];
    first_guess_make(&state->weather, &state->moment, &state->guess);
    tabulate_wind(&state->guess, winds);
    frame_set_rungs(run->device, winds, frame);
    return OK;
}
