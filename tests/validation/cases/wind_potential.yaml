# A uniform wind of 1 m/s with equal weights is potential flow. The check supplies the ground.
model: wind
weather: {wind: {speed: 1, direction: 270}, profile: uniform}
output: {heights: [20, 60, 150]}
