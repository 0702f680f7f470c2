# A long wave crosses a zone, meets the far wall and crosses back.
model: flood
title: A long wave through a zone of particles
terrain: {elevation: -1}
grid: {min: [0, 0], max: [160, 0.8], spacing: 0.1}
water:
  - level: 0
  - hump: {centre: [0, 0], radius: [40, 1.0e6], height: 0.16}
manning: 0
zones:
  middle: {min: [80, 0], max: [88, 0.8], spacing: 0.1}
time: {duration: 95}
probes:
  every: 0.1
  points: {before: [60, 0.4], inside: [84, 0.4], after: [110, 0.4]}
