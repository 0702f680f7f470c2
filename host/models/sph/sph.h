// Model `sph`: water with a free surface, by explicit incompressible SPH.
#pragma once

#include "model/model.h"

extern const Model sph_model;
