# A million cells, all wet and all moving, with friction and every hazard map.
model: flood
terrain: {profile: [[0, -4000], [1000 km, -200]]}
grid: {min: [0, 0], max: [1000 km, 1000 km], spacing: 1000}
water:
  - level: 0
  - hump: {centre: [400 km, 450 km], radius: 500 km, height: 2}
manning: 0.025
time: {duration: 600}
