# How deep may mussels hang in a shallow fjord, and still gain 0.3 g in a year?
#
# The question, the fjord and its models are those of Poulsen (2002), who found 7 m. His weather is lost, and this
# weather is MADE UP, so the answer here is not his. The report shows the dry weight at each depth. For the limit:
#
#   littoral design --example poulsen-fjord --set "processes.mussels.dropper_length=0.5 m"
#       --vary "processes.mussels.top=0..11 m" --require "gain(mussels_mean_dry_weight) >= 0.3 g"
version: 2
site: {name: Poulsen's fjord, latitude: 58.22, longitude: 11.9}
time: {start: 1999-11-30, stop: 2000-11-29}

domain:
  type: column
  depth: 11.5 m
  layers: 15
  mixing: {closure: galperin, k_min: 3.0e-6 m2/s2}

light: {jerlov: III, par_fraction: 0.4}

forcing:
  wind_speed: {file: wind.csv, column: wind_speed}
  wind_direction: {file: wind.csv, column: wind_direction}
  air_temperature: {file: air.csv, column: air_temperature}
  dew_point: {file: air.csv, column: dew_point}
  cloud_cover: {file: air.csv, column: cloud_cover}
  air_pressure: 1013 hPa

initial:
  temperature: {depth: [3, 6], values: [2.3, 4.3], unit: degC}
  salinity: 20
  nitrate: {depth: [1.5, 7], values: [12.02, 9.88], unit: mmol/m3}
  ammonium: 0 mmol/m3
  phosphate: 0.6 mmol/m3
  phytoplankton: 1 mmol N/m3
  zooplankton: 0.4 mmol N/m3

processes:
  plankton: {type: npzd}
  mussels:                          # from the surface to the bed
    type: mussel_ingestion          # compares depths; use `bivalve` to forecast a harvest
    density: 0.01 1/m2              # too few to change the water, as in the thesis
    drag_coefficient: 0             # or to slow it
    eats_detritus: false            # his mussels ate phytoplankton only
    max_clearance: 1.25 L/h         # he gives none; this is fitted to his gain near the surface
    initial: {dry_weight: 1 g}      # enough to live on until the spring bloom

output: {every: 1 d}
