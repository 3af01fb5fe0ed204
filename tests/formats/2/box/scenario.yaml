version: 2
site: {latitude: 43, longitude: 0}
time: {start: 2021-06-01, stop: 2021-06-03}
domain: {type: box, depth: 3 m, area: 1 ha, flushing: {residence_time: 2 d}}
light: {extinction: 0.3 1/m}
forcing: {temperature: 15 degC, salinity: 25, cloud_cover: 0.5, wind_speed: 4 m/s, bed_stress: 0.02 Pa}
initial:
  nitrate: 0.2 g/m3
  ammonium: 0.02 g/m3
  phosphate: 0.02 g/m3
  oxygen: 9 g/m3
  dissolved_inorganic_carbon: 2 mol/m3
  alkalinity: 2.2 mol/m3
  phytoplankton: 2 mg Chl/m3
  zooplankton: 0.02 g/m3
  suspended_sediment: 5 g/m3
processes:
  plankton: {type: estuarine_plankton}
  weed: {type: benthic_macroalgae, initial: {biomass: 10 g C/m2}}
  mud: {type: cohesive_sediment}
  mat: {type: cladophora, initial: {biomass: 9 g/m2}}
  air: {type: air_exchange}
  fish: {type: fish_farm, feed: 10 kg/d}
output: {every: 12 h, variables: [nitrate, oxygen], means: [oxygen]}
