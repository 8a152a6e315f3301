rounds: 40
warmup: 0
sensors: {count: 10}
protocol: group-poll
