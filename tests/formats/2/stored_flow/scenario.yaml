version: 2
site: {latitude: 53, longitude: 0}
time: {start: 2021-04-01, stop: 2021-04-03}
domain:
  type: stored_flow
  file: set.hyd
  extend: repeat
  open_boundaries:
    sea: {water: {nitrate: 0.2 g/m3}}
  discharges:
    sewage works: {water: {nitrate: 3 g/m3}}
light: {extinction: 0.3 1/m}
forcing: {temperature: 10 degC, cloud_cover: 0.5, phosphate: 0.02 g/m3}
initial: {nitrate: 0.1 g/m3, ammonium: 0.01 g/m3}
processes:
  dye: {type: tracer, initial: 1, inflow: 0}
  kelp: {type: sugar_kelp, density: 10 1/m2, initial: {frond_area: 2 dm2}, region: {x: [100, 300]}}
output:
  every: 12 h
  variables: [nitrate, kelp_structure]
  regions: {farm: {x: [100, 300]}}
  series_variables: [nitrate]
