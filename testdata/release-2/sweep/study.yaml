version: 1
name: paper-dfa
seed: 1
replication: 0
rounds: 40
warmup: 10
timing:
  slot: 4ms
  round: auto
sensors:
  count: 10
  activity: 0.3
  store:
    model: finite
    capacity: 10
    units: 50
    initial: full
  harvester:
    model: geometric
    rate: 0.35
  fading:
    model: rayleigh
channel:
  threshold: 3dB
  capture: true
  query_loss: 0
  path_loss_exponent: 3
  reference_distance: 10m
protocol:
  name: dfa
  rho: 1
  backlog: estimated
  max_frames: auto
  first_frame: auto
expect:
  delivery_probability:
    min: 0.5
sweep:
  replications: 2
  vary:
    sensors.harvester.rate: [0.1, 0.6]
  metrics: [latency_s.p99]
  minimize: sensors.harvester.rate
