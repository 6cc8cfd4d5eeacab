firmware: console.c
board: rcm3700
steps:
  - wait-serial: ready
  - fuzz-serial: { examples: ["set 21\n"], max-length: 80 }
  - write-serial: "ping\n"
  - wait-serial: { text: pong, timeout: 100ms }
