# A diffuse cylinder in a stream without collisions. check_dsmc.py sets the stream on every side.
model: dsmc
gas: {species: argon, collisions: none}
domain: {min: [-1 mm, -1 mm], max: [1 mm, 1 mm]}
grid: {cells: [16, 16]}
boundaries: {}
solids: [{name: rod, circle: {centre: [0, 0], radius: 0.6 mm}, wall: {temperature: 400}}]
particles_per_cell: 200
time: {duration: 1.2e-4, average_from: 3.0e-5}
