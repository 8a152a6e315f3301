# Written by 'ehnet sweep'. The next sweep replaces it, or renames it if you have edited it (checksum 285b3a31).
# Choose sensors count 20.
version: 1
name: tiny
seed: 4
replication: 0
rounds: 20
warmup: 0
timing:
  slot: 4ms
  round: auto
sensors:
  count: 20
  activity: 0.8
  store:
    model: finite
    capacity: 3
    units: 10
    initial: 2
  harvester:
    model: geometric
    rate: 0.8
  fading:
    model: rayleigh
channel:
  threshold: 3dB
  capture: true
  query_loss: 0
  path_loss_exponent: 3
  reference_distance: 10m
protocol:
  name: tdma
expect:
  latency_s.max:
    max: 0.1
