# The paper's network under the protocol in protocol.py. A scenario cannot start a program, so name it too:
#   ehnet run {{.Name}}.yaml --attach protocol.py
name: "{{.Name}}"

protocol:
  name: "{{.Name}}"
  retry_rho: 2
  reserve: 1
