// The lattice gas of Frisch, Hasslacher and Pomeau, with the liquid-gas interaction of Appert and
// Zaleski.
#pragma once

#include "model/model.h"

extern const Model lattice_model;
