name: hall
rounds: 30
warmup: 0
timing: {round: 1min, slot: 4ms, query: 1ms, empty_slot: 200us}
radio: {preset: nrf52840, tx_power: 0dBm}
gateways: [{x: 0m, y: 0m}, {x: 30m, y: 0m, z: 8m}]
sensors:
  positions: places.csv
  traffic: {model: periodic, every: 2min}
  buffer: {size: 2, deadline: 3min, full: drop_newest, persistent: true}
  fading_per: try
  store: {model: capacitor, capacitance: 1mF}
  harvester: {model: rf, source: 33dBm, efficiency: 30%}
channel: {noise: -95dBm, reference_loss: 40dB, reference_distance: 1m, path_loss_exponent: 2, shadowing: 4dB, count: 2, residual: 1%}
protocol: {name: irsa, degrees: [0, 1], slots: 8}
faults: [{kind: alarm, share: 80%, from: 5}]
expect: {latency_s.p99: {max: 10min}}
