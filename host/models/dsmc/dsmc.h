// Rarefied gas by direct simulation Monte Carlo.
#pragma once

#include "model/model.h"

extern const Model dsmc_model;
