// Reads the `sources` of a case.
#pragma once

#include "air/dispersion/inventory.h"

// `root` is the case, for messages.
Status sources_read(EmissionInventory *inventory, const Node *root,
                    const EmissionSourceSettings *items, size_t count);
