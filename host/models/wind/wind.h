// The wind over terrain, from observations.
#pragma once

#include "model/model.h"

extern const Model wind_model;
