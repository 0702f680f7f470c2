model: sph
title: The sea at rest off Kahului
spacing: 5
terrain: {file: "{data}/formats/terrain/kahului_sample_1s.tt2", crs: EPSG:4326}
water: [{level: 0}]
time: {duration: 60}
