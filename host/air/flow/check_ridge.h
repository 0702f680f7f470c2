// What the cases of the air models for `devices --check` share.
#pragma once

#define CHECK_OVER_A_RIDGE \
    "terrain: {profile: [[-800, 0], [-300, 0], [0, 80], [300, 0], [800, 0]]}\n" \
    "weather: {wind: {speed: 6, direction: 250, height: 10}, roughness: 0.1, stability: C}\n"
#define CHECK_RIDGE_GRID(spacing, vertical) \
    "grid: {min: [-800, -800], max: [800, 800], top: 600, spacing: " #spacing \
    ", vertical_spacing: " #vertical "}\n"
#define CHECK_DUST "species: {dust: {deposition_velocity: 0.01}}\n"
