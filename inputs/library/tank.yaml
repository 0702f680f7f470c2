model: sph
title: A column of water collapses
spacing: 0.05
domain: {min: [0, 0], max: [4, 2]}
water: [{box: {min: [0, 0], max: [1, 1]}}]
time: {duration: 2}
