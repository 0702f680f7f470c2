model: sph
title: Solitary wave breaking on a 1:19.85 beach
spacing: 0.025
domain: {min: [-40, -1], max: [16, 1.5]}
terrain: {profile: [[-40, -1], [-19.85, -1], [16, 0.806]]}
water: [{level: 0}, {solitary_wave: {height: 0.3, crest: -24.442}}]
time: {duration: 20}
probes: {every: 0.05, points: {toe: [-19.85], shore: [0]}}
output: {every: 1.5964} # 5 sqrt(depth / g)
