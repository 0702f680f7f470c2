// Warns of keys that change nothing in a case of plume or puff.
#pragma once

#include "air/dispersion/inventory.h"
#include "air/dispersion/settings.h"

// `kind` is the diffusivity in force.
void dispersion_warn_no_effect(const DispersionSettings *settings,
                               const EmissionInventory *inventory, DiffusivityKind kind,
                               bool has_probes);
