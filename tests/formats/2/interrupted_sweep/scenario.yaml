version: 2
site: {latitude: 56, longitude: 0}
time: {start: 2021-04-01, stop: 2021-04-03}
domain: {type: box, depth: 2 m}
light: {extinction: 0.2 1/m}
forcing:
  temperature: {file: sea.csv, column: temperature}
  nitrate: 0.1 g/m3
  ammonium: 0.01 g/m3
  current_speed: 0.1 m/s
  cloud_cover: 0.5
processes:
  kelp: {type: sugar_kelp, density: 10 1/m2, initial: {frond_area: 2 dm2}}
