rounds: 12
warmup: 0
sensors: {count: 6, activity: 0.8, firmware: mac.wasm}
protocol: {name: aloha-q, learning_rate: 0.125}
faults: [{kind: offline, ids: 1-2, from: 5, to: 6}]
