model: sph
title: The sea stands a metre above a wall
spacing: 0.5
domain: {min: [0, 0], max: [320, 12]}
solids: [{name: wall, box: {min: [300, 0], max: [305, 5]}}]
water: [{box: {min: [0, 0], max: [300, 6]}}]
boundaries: {x_min: {level: 6}, x_max: outfall}
sections: {crest: {at: 302.5}}
time: {duration: 60}
probes: {every: 1, points: {sea: [275]}}
