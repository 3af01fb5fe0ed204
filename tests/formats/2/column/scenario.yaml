version: 2
site: {latitude: 58, longitude: 0}
time: {start: 2021-06-01, stop: 2021-06-03}
domain: {type: column, depth: 6 m, layers: 4, mixing: {closure: canuto_a}}
forcing: {wind_east: 3, wind_north: 4, air_temperature: 12, air_pressure: 1010, dew_point: 8, cloud_cover: 0.5}
initial:
  temperature: {depth: [1, 5], values: [13, 11], unit: degC}
  salinity: 25
  nitrate: 5 mmol/m3
  ammonium: 1 mmol/m3
  phosphate: 0.5 mmol/m3
  phytoplankton: 1 mmol N/m3
  zooplankton: 0.3 mmol N/m3
processes:
  plankton: {type: npzd}
  kelp: {type: sugar_kelp, density: 10 1/m2, initial: {frond_area: 5 dm2}, harvest: 2021-06-03}
  mussels: {type: bivalve, species: blue_mussel, density: 50 1/m2, initial: {shell_length: 30 mm}}
  others: {type: mussel_ingestion, density: 10 1/m2, initial: {dry_weight: 0.5 g}}
output: {every: 12 h, variables: [nitrate, temperature, par, kelp_specific_growth]}
