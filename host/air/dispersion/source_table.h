// Tables with a source in each row.
#pragma once

#include "air/dispersion/inventory.h"

// Each row becomes a copy of `pattern` with what the row gives.
Status source_table_read(EmissionInventory *inventory, const EmissionSourceSettings *settings,
                         EmissionSource pattern);
