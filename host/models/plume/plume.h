#pragma once

#include "model/model.h"

extern const Model plume_model;
