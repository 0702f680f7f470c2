model: sph
title: Solitary wave along a flume
spacing: 0.05
domain: {min: [0, 0], max: [44, 2]}
water: [{level: 1}, {solitary_wave: {height: 0.2, crest: 8}}]
time: {duration: 8}
probes: {every: 0.02, points: {far: [32], bed: [20, 0]}}
