model: flood
title: A solitary wave that does not break, on a 1:19.85 beach
terrain: {profile: [[-70, -1], [-19.85, -1], [5, 0.25189]]}
grid: {spacing: 0.02}
water: [{level: 0}, {solitary_wave: {height: 0.019, crest: -38.0976}}]
manning: 0
boundaries: {x_min: open}
time: {duration: 22.35}
probes: {every: 0.05, points: {offshore: [-9.95], shore: [-0.25]}}
output: {every: 1.596377}
