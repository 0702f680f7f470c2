# A hump in one corner of an ocean, which rises to dry land in its eastern half.
model: flood
terrain: {profile: [[0, -4000], [500 km, 0], [1000 km, 400]]}
grid: {min: [0, 0], max: [1000 km, 1000 km], spacing: 500}
water:
  - level: 0
  - hump: {centre: [50 km, 50 km], radius: 10 km, height: 2}
manning: 0.025
time: {duration: 600}
