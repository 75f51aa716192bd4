version: 1
name: АЖК-3130
manufacturer: NPP Avtomatika
identity: azhk_3130
readable:
  holding: [0070h-0074h, 0078h-008Fh, 0098h-00BFh, 00E1h-00E3h, 00F0h-00F2h]

anchors:
  - &line {write: 6, hidden: true}
  - &code {write: 6, enabled: false}
  - &float {type: float32, write: 16, enabled: false}
  - &factor {<<: *float, min: -1.999, max: 9.999}
  - &reading {type: float32, invalid_if: internal_fault}

quantities:
  temperature: {unit: °C, device_class: temperature, precision: 1}
  conductivity: {unit: mS/cm, device_class: conductivity, precision: 3}

registers:
  baudrate: {<<: *line, address: 0000h, options: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}}
  parity: {<<: *line, address: 0001h, options: {0: none, 1: none, 2: even, 3: odd}}
  framing: {<<: *line, address: 0002h, options: {0: rtu, 1: ascii}}
  address: {<<: *line, address: 0003h, min: 1, max: 247}
  ascii_delimiter: {<<: *line, address: 0004h, min: 0, max: 255}
  permissions: {<<: *line, address: 0006h}
  settings_locked: {address: 0006h, bits: 0-3, off_value: 0Fh, poll: settings, category: diagnostic}
  display: {<<: *code, address: 0007h, options: {0: result, 1: temperature, 2: alternating}}

  temperature_averaging: {<<: *code, address: 00C4h, min: 0, max: 30}
  conductivity_averaging: {<<: *code, address: 00C5h, min: 0, max: 30}
  temperature_accelerator: {<<: *code, address: 00C6h, type: bool}
  temperature_accelerator_threshold: {<<: *code, address: 00C7h, min: 1, max: 100, unit: "%"}
  conductivity_accelerator: {<<: *code, address: 00C8h, type: bool}
  conductivity_accelerator_threshold: {<<: *code, address: 00C9h, min: 0, max: 100, unit: "%"}
  rtd_wiring: {<<: *code, address: 00CAh, options: {0: two_wire, 1: three_wire}}
  rtd_type: {<<: *code, address: 00CBh, options: {0: pt_1375, 1: pt_1385, 2: pt_1391, 3: cu_1426, 4: cu_1428, 5: ni_1617}}
  rtd_resistance: {<<: *float, address: 00CCh, min: 10, max: 2000, unit: Ω}
  temperature_correction: {<<: *float, address: 00CEh, min: -10, max: 10, quantity: temperature, difference: true, backup: calibration}
  conductivity_range: {address: 00D0h, write: 6, options: {0: automatic, 1: 0_1, 2: 0_10, 3: 0_100, 4: 0_1000}}
  concentration_decimals: {<<: *code, address: 00D1h, options: {0: none, 1: none, 2: one, 3: two, 4: three}}
  tank_factor: {<<: *factor, address: 00D2h, backup: calibration}
  sensor_constant_ratio: {<<: *factor, address: 00D4h, backup: calibration}
  calibration_conductivity: {<<: *float, address: 00D6h, min: 0, max: 2000, quantity: conductivity, backup: never}
  compensation: {address: 00D8h, type: bool, write: 6}
  mode: {address: 00D9h, write: 6, options: {0: conductivity, 1: concentration}}
  compensation_alpha: {<<: *factor, address: 00DAh}
  compensation_beta: {<<: *factor, address: 00DCh}
  reference_temperature: {<<: *float, address: 00DEh, min: 0, max: 100, quantity: temperature}

  range_in_use: {address: 00F6h, options: {0: 0_1, 1: 0_10, 2: 0_100, 3: 0_1000}, category: diagnostic}
  problem: {address: 00F7h, type: bool, device_class: problem}
  fault: {address: 00F7h, options: {0: none, 1: internal_fault}, category: diagnostic}
  internal_fault: {address: 00F7h, on_value: 1, device_class: problem, category: diagnostic}
  conductivity: {<<: *reading, address: 00F8h, quantity: conductivity, valid_when: {mode: conductivity}}
  concentration: {<<: *reading, address: 00F8h, unit: "%", user_unit: true, precision: 2, valid_when: {mode: concentration}}
  temperature: {<<: *reading, address: 00FAh, quantity: temperature, min: -273.15}
