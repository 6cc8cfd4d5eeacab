name: A power cut in an update leaves a board that starts
firmware: update.c
board: rcm3700
steps:
  - wait-serial: no application
  # "u", 4 bytes, and the code: ld hl,1; ret
  - write-serial: [0x75, 4, 0x21, 1, 0, 0xc9]
  - wait-serial: "version 1\n"
  - write-serial: [0x75, 4, 0x21, 2, 0, 0xc9]
  - sweep-power-cuts: 40ms
  - wait-serial: { pattern: 'version [12]\n', timeout: 100ms }
