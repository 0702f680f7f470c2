// Parts of the names of result variables.
#pragma once

#include "base/text.h"
#include "case/document.h"

// Refuses a name that cannot be part of the name of a result. `kind` is such as "species".
Status check_result_name(const Node *node, const char *kind);
// Such as "24h", "10min" or "45s".
ShortText duration_name(double seconds);
