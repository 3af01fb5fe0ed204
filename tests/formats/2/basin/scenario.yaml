version: 2
site: {latitude: 45, longitude: 0}
time: {start: 2021-06-01, stop: 2021-06-03}
domain:
  type: basin
  bathymetry: {size: [3 km, 1 km], cells: [6, 2], depth: {west: 6 m, east: 2 m}}
  layers: 2
  open_boundaries:
    sea: {side: west, tide: {M2: {amplitude: 0.5 m, phase: 30}}, water: {nitrate: 0.1 g/m3}}
forcing: {temperature: 15 degC, wind_speed: 0 m/s}
initial: {salinity: 30, nitrate: 0.3 g/m3}
processes:
  dye: {type: tracer, initial: 1, inflow: 0}
output: {every: 12 h, variables: [nitrate, water_level], stations: {pier: [1200, 300]}, series_variables: [nitrate]}
