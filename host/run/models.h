// The table of models.
#pragma once

#include "model/model.h"

Status models_find(const char *name, const Model **model);
