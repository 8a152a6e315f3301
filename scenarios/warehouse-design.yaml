# Which protocol, capacitor and cell area does a warehouse need? A page for a manager (made-up site)
#
#       ehnet sweep warehouse-design --out answer      then open answer/report.html
#
# 60 sensors hang 5 to 45 m from one gateway, and each takes a reading every
# five minutes. The lamps are off from Friday evening to Monday morning, so the
# capacitor must hold a weekend's energy, and the cell must refill it in a week.
# The lowest shelves get half the light, and they decide.
#
# For your own site:  ehnet scenarios warehouse-design > site.yaml
# Then edit the sensors, the requirements and the parts that you can buy. To
# place each sensor and gateway, see: ehnet scenarios warehouse
name: warehouse-design
rounds: 7d
warmup: 7d   # with a low start, so that no design lives on the charge that it came with
timing: {round: 2.5min, slot: auto, query: auto, empty_slot: auto}

radio: {preset: nrf52840, tx_power: 0dBm, sensing: 10uJ, guard: 1ms}

channel:
  noise: -95dBm
  threshold: 6dB
  reference_distance: 1m
  reference_loss: 40dB
  path_loss_exponent: 2.3
  shadowing: 4dB

sensors:
  count: 60
  distance: 5m
  max_distance: 45m
  traffic: {model: periodic, every: 5min}
  buffer: {size: 8, deadline: 10min}
  store: {model: capacitor, capacitance: 1F, leakage: 1uA, efficiency: 85%, initial: 2.4V}
  harvester: {model: office, light: 300lx, area: 20cm2, efficiency: 10%, from: 6h, to: 22h}
  fading: {model: rician, k: 2}
  fading_per: try

groups:
  - {name: low shelves, count: 20, harvester: {light: 150lx}}

# The requirements.
expect:
  delivery_probability: {min: 99%}
  latency_s.p99: {max: 5min}
  dark.sensors: {max: 0}

sweep:
  replications: 3
  vary:
    protocol.name: [tdma, fa, dfa]
    sensors.store.capacitance: [220mF, 470mF, 680mF, 1F]
    sensors.harvester.area: [5cm2, 10cm2, 20cm2]
  # The smallest capacitor that will do, and with it the smallest cell. If the
  # cell costs more, swap the two.
  minimize: [sensors.store.capacitance, sensors.harvester.area]
