# The benchmark gives no roughness. This is the usual one for a smooth flume.
model: flood
title: A solitary wave breaking on a 1:19.85 beach
terrain: {profile: [[-40, -1], [-19.85, -1], [24, 1.20907]]}
grid: {spacing: 0.025}
water: [{level: 0}, {solitary_wave: {height: 0.3, crest: -24.442}}]
manning: 0.01
boundaries: {x_min: open}
time: {duration: 20}
probes: {every: 0.05, points: {shore: [0]}}
output: {every: 1.596377}
