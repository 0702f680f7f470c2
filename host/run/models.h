// The table of models.
#pragma once

#include "model/model.h"

// NULL after the last.
const Model *models_at(size_t index);
Status models_find(const char *name, const Model **model);
