// Where and when each zone of a case is.
#pragma once

#include "models/flood/scene.h"
#include "water/zones/plan.h"

// Fills a plan for each. Refuses those that overlap, or that no one grid holds.
Status flood_plan_zones(const FloodScene *scene, const ShallowSetup *setup, ZonePlan *plans);
