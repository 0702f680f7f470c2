// The `weather` group of a case.
#pragma once

#include "case/settings.h"

typedef enum { PROFILE_SIMILARITY, PROFILE_POWER_LAW, PROFILE_UNIFORM } ProfileKind;
enum { GAPS_REFUSE, GAPS_HOLD };
enum { SHELTER_NONE, SHELTER_HORIZON };
enum { MOST_NEAREST = 16 };

// A file of stations or soundings, and what it leaves unsaid.
typedef struct {
    const Node *node;
    const char *file;
    Vector at;
    double lat, lon, height, utc_offset;
} RecordFileSettings;

typedef struct {
    const Node *node;
    int kind;
    double power_law, upper_power_law, surface_layer, boundary_layer;
} ProfileSettings;

typedef struct {
    const Node *node;
    const char *surface, *profile;
} AermetSettings;

typedef struct {
    const Node *node;
    struct OneWindSettings {
        const Node *node;
        double speed, direction, height, sigma_theta;
    } wind;
    LIST_OF(RecordFileSettings) stations, soundings;
    AermetSettings aermet;
    LIST_OF(const char *) gridded;
    const char *field;
    ProfileSettings profile;
    struct RoughnessSettings {
        const Node *node;
        double length;
        const char *file;
    } roughness;
    int stability;
    double obukhov_length, friction_velocity, mixing_height, temperature, cloud_cover;
    struct RainSettings {
        const Node *node;
        double rate;
        const char *file;
    } rain;
    int64_t nearest;
    double reference_height, longest_gap;
    int gaps, shelter;
} WeatherSettings;

extern const Setting weather_settings[];
