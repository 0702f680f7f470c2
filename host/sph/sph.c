#include "sph/sph.h"
const Model sph_model = {.name = "sph"};
