#pragma once

#include "model/model.h"

extern const Model puff_model;
