firmware: frames.c
board: rcm3700
steps:
  - wait-serial: ready
  - fuzz-serial: { examples: [[0x10, 2, 7, 7]], checksum: modbus, max-length: 60 }
  # PING and its CRC.
  - write-serial: [1, 0x7e, 0x80]
  - wait-serial: { text: pong, timeout: 100ms }
