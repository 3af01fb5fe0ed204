# Salmon, mussels and kelp in a tidal bay: how much do they slow the current, and where does their waste land?
#
# Everything here is MADE UP: the bed is a formula, and the water is plausible for a Scottish loch in spring.
# To see what the drag does, run again with --set domain.farm_drag=false.
version: 2
site: {name: Bay farm, latitude: 56.5, longitude: -5.5}
time: {start: 2022-03-01, stop: 2022-05-16}

domain:
  type: basin
  bathymetry: {file: bed.asc, positive: down}   # 4.4 by 2.4 km, in cells of 200 m
  layers: 5
  horizontal_viscosity: 2 m2/s
  open_boundaries:                              # the sea is as under `initial`
    sea:
      side: west
      tide: {M2: {amplitude: 1.1 m, phase: 165}, S2: {amplitude: 0.4 m, phase: 200}}
    sound:                                      # its tide comes a minute later, which drives a current through the bay
      side: south
      tide: {M2: {amplitude: 1.1 m, phase: 165.5}, S2: {amplitude: 0.4 m, phase: 200.5}}

light: {extinction: 0.2 1/m}

forcing:                                        # prescribed
  temperature: 8.5 degC
  salinity: 33
  wind_speed: 5 m/s
  wind_direction: 240
  cloud_cover: 0.7                              # sunlight is computed from it

initial:                                        # simulated
  nitrate: 5 mmol/m3
  ammonium: 0.3 mmol/m3
  phosphate: 0.5 mmol/m3
  phytoplankton: 2 mg Chl/m3

processes:
  salmon:
    type: fish_farm
    region:                                     # six pens, 38 m across
      - {point: [1000, 1260], radius: 19 m}
      - {point: [1075, 1260], radius: 19 m}
      - {point: [1150, 1260], radius: 19 m}
      - {point: [1000, 1335], radius: 19 m}
      - {point: [1075, 1335], radius: 19 m}
      - {point: [1150, 1335], radius: 19 m}
    pen_depth: 12 m
    production: 1200 t/yr
  mussels:
    type: bivalve
    region: {x: [1800, 2400], y: [1400, 1700]}
    line_spacing: 20 m
    dropper_spacing: 0.5 m
    dropper_length: 8 m
    top: 1 m
    seed_density: 400 1/m
    initial: {shell_length: 45 mm}              # in their second spring
    harvest: 2022-05-15
  kelp:
    type: sugar_kelp
    region: {x: [1800, 2400], y: [800, 1000]}
    line_spacing: 5 m
    seed_density: 200 1/m
    foot_depth: 2 m
    initial: {frond_length: 25 cm}              # seeded in autumn
    harvest: 2022-05-15

output:
  every: 63 h                                   # maps, each at another stage of the tide
  variables: [water_level, velocity_*, current_speed, chlorophyll, nitrate, ammonium, "*_current_inside",
              "*_limitation", kelp_frond_area, mussels_mean_shell_length]
  footprints:
    salmon: {cell_size: 10 m, margin: 400 m, resuspension: true}
    mussels: {margin: 800 m}
