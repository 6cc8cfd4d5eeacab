name: A power cut leaves the old setting or the new
firmware: setting.c
board: rcm3700
steps:
  - wait-serial: "setting 2000\n"
  - write-serial: '+'
  - wait-serial: "setting 2100\n"
  - write-serial: '+'
  - sweep-power-cuts: 40ms
  - wait-serial: { pattern: 'setting (2100|2200)\n', timeout: 100ms }
