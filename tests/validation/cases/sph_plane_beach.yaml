model: sph
title: A solitary wave that does not break
spacing: 0.04
domain: {min: [-70, -1], max: [5, 0.5]}
terrain: {profile: [[-70, -1], [-19.85, -1], [5, 0.25189]]}
viscosity: 0
roughness: 0
water: [{level: 0}, {solitary_wave: {height: 0.019, crest: -38.0976}}]
boundaries: {x_min: open}
time: {duration: 22.35}
probes: {every: 0.05, points: {offshore: [-9.95], shore: [-0.25]}}
output: {every: 1.5964}
