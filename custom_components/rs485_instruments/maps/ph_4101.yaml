version: 1
name: pH-4101
manufacturer: NPP Avtomatika
identity: ph_4101
readable:
  holding: [0050h-0055h, 0060h-0067h]

anchors:
  - &line {write: 6, hidden: true}
  - &code {write: 6, enabled: false}
  - &float {type: float32, write: 16, enabled: false}
  - &fault {address: 00C7h, device_class: problem, category: diagnostic}
  - &reading {type: float32, invalid_if: internal_fault}
  - &rtd_reading {type: float32, invalid_if: [internal_fault, rtd_short, rtd_open]}

quantities:
  ph: {device_class: ph, precision: 2}
  millivolts: {unit: mV, device_class: voltage, precision: 1}
  temperature: {unit: °C, device_class: temperature, precision: 1}
  seconds: {unit: s, device_class: duration}

registers:
  baudrate: {<<: *line, address: 0000h, options: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}}
  parity: {<<: *line, address: 0001h, options: {0: none, 1: none, 2: even, 3: odd}}
  address: {<<: *line, address: 0002h, min: 1, max: 247}
  permissions: {<<: *line, address: 0006h, min: 0, max: 0}
  settings_locked: {address: 0006h, bits: 0-1, off_value: 3, poll: settings, category: diagnostic}
  display: {<<: *code, address: 0007h, options: {0: result, 1: temperature, 2: alternating, 3: dark}}

  buffer_N: {<<: *float, address: 0076h, repeat: 2, min: 0, max: 20, quantity: ph, backup: calibration}
  rtd_type: {<<: *code, address: 007Fh, options: {0: pt_1385, 1: pt_1391, 2: cu_1426}}
  rtd_resistance: {<<: *float, address: 0080h, min: 10, max: 2000, unit: Ω}
  temperature_correction: {<<: *float, address: 0082h, min: -10, max: 10, quantity: temperature, difference: true, backup: calibration}
  isopotential_ph: {<<: *float, address: 0084h, min: 0, max: 14, quantity: ph, backup: calibration}
  isopotential_emf: {<<: *float, address: 0086h, min: -50, max: 50, quantity: millivolts, backup: calibration}
  electrode_slope: {<<: *float, address: 0088h, min: 90, max: 110, unit: "%", backup: calibration}
  manual_temperature: {<<: *float, address: 008Ah, min: 0, max: 150, quantity: temperature, enabled: true}
  pure_water_correction: {<<: *code, address: 0091h, type: bool}
  compensation_mode: {address: 0092h, write: 6, options: {0: automatic, 1: manual}}
  calibration_points: {<<: *code, address: 0093h, options: {0: one, 1: two}, backup: calibration}
  display_low: {<<: *float, address: 0094h, min: 0, max: 20}
  display_high: {<<: *float, address: 0096h, min: 0, max: 20}

  mode: {address: 00ABh, write: 6, options: {0: ph, 1: orp}}
  voltage_averaging: {<<: *code, address: 00ACh, min: 0, max: 30, quantity: seconds}
  resistance_averaging: {<<: *code, address: 00ADh, min: 0, max: 30, quantity: seconds}
  voltage_accelerator: {<<: *code, address: 00AEh, type: bool}
  voltage_accelerator_threshold: {<<: *code, address: 00AFh, min: 1, max: 100, unit: "%"}
  resistance_accelerator: {<<: *code, address: 00B0h, type: bool}
  resistance_accelerator_threshold: {<<: *code, address: 00B1h, min: 1, max: 100, unit: "%"}

  detected_buffer: {<<: *reading, address: 00C5h, quantity: ph, min: -2, max: 20, valid_when: {mode: ph}, category: diagnostic, state_class: none}
  problem: {address: 00C7h, type: bool, device_class: problem}
  internal_fault: {<<: *fault, bit: 0}
  rtd_short: {<<: *fault, bit: 1}
  rtd_open: {<<: *fault, bit: 2}
  electrode_emf_fault: {<<: *fault, bit: 3}
  electrode_slope_fault: {<<: *fault, bit: 4}
  out_of_range: {<<: *fault, bit: 5}
  ph: {<<: *reading, address: 00C8h, quantity: ph, min: -2, max: 20, valid_when: {mode: ph}}
  orp: {<<: *reading, address: 00C8h, quantity: millivolts, min: -5000, max: 5000, valid_when: {mode: orp}}
  temperature: {<<: *rtd_reading, address: 00CAh, quantity: temperature, min: -273.15}
  electrode_voltage: {<<: *reading, address: 00CCh, quantity: millivolts, category: diagnostic}
  resistance: {<<: *rtd_reading, address: 00CEh, unit: Ω, precision: 1, category: diagnostic}
