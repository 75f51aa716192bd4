version: 1
name: ПКЦ-1111
manufacturer: NPP Avtomatika
identity: pkc_1111
readable:
  holding: [0070h-0078h, 00A2h-00A4h, 00ADh-00AEh, 00B2h-00B3h]

anchors:
  - &line {write: 6, hidden: true}
  - &code {write: 6, enabled: false}
  - &display {type: float32, write: 16, min: -1999, max: 9999}
  - &relay {repeat: 2, stride: 7, armed_by: relay_N_function}
  - &fault {address: 00AFh, device_class: problem, category: diagnostic}
  - &volts {unit: mV, device_class: voltage}
  - &amperes {unit: mA, device_class: current}

quantities:
  signal:
    cases:
      - {when: {input_mode: voltage}, <<: *volts}
      - {when: {input_mode: current}, <<: *amperes}
      - {when: {input_mode: resistance}, unit: Ω}
  result:
    user_unit: true
    precision: 2
    cases:
      - {when: {input_mode: [rtd, thermocouple, cold_junction]}, unit: °C, device_class: temperature, precision: 1}
      - {when: {input_mode: voltage, input_range: unscaled}, <<: *volts}
      - {when: {input_mode: current, input_range: unscaled}, <<: *amperes}
      - {when: {input_mode: resistance, input_range: unscaled}, unit: Ω}

registers:
  baudrate: {<<: *line, address: 0000h, options: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}}
  parity: {<<: *line, address: 0001h, options: {0: none, 1: none, 2: even, 3: odd}}
  framing: {<<: *line, address: 0002h, options: {0: rtu, 1: ascii}}
  address: {<<: *line, address: 0003h, min: 1, max: 247}
  ascii_delimiter: {<<: *line, address: 0004h, min: 0, max: 255}
  decimal_point_code: {<<: *code, address: 0005h, min: 0, max: 4}
  permissions: {<<: *line, address: 0006h, min: 0, max: 0}
  settings_locked: {address: 0006h, bits: 1-5, off_value: 1Fh, poll: settings, category: diagnostic}

  relay_N_function: {address: 0007h, repeat: 2, stride: 7, write: 6, options: {0: off, 1: above, 2: below}, disarmed: off}
  relay_N_on_fault: {<<: *relay, address: 0008h, write: 6, options: {0: turn_off, 1: turn_on, 2: hold}}
  relay_N_delay: {<<: *relay, address: 0009h, write: 6, min: 0, max: 255, unit: s, device_class: duration}
  relay_N_setpoint: {<<: [*relay, *display], address: 000Ah, quantity: result, category: main}
  relay_N_hysteresis: {<<: [*relay, *display], address: 000Ch, min: 0, quantity: result, difference: true}

  rtd_resistance: {address: 007Ah, type: float32, write: 16, min: 10, max: 2000, unit: Ω, enabled: false, shifts_reading: true}
  signal_low: {<<: *display, address: 007Ch, quantity: signal, enabled: false, shifts_reading: true}
  signal_high: {<<: *display, address: 007Eh, quantity: signal, enabled: false, shifts_reading: true}
  scale_low: {<<: *display, address: 0080h, user_unit: true, enabled: false, shifts_reading: true}
  scale_high: {<<: *display, address: 0082h, user_unit: true, enabled: false, shifts_reading: true}
  input_mode: {address: 0084h, write: 6, options: {0: voltage, 1: current, 2: resistance, 3: rtd, 4: thermocouple, 5: cold_junction}, shifts_reading: true}
  transfer_function: {<<: *code, address: 0088h, options: {0: linear, 1: square_root}, shifts_reading: true}
  input_range:
    shifts_reading: true
    address: 0089h
    write: 6
    valid_when: {input_mode: [voltage, current, resistance]}
    options: &any_input {0: unscaled, 1: custom}
    cases:
      - {when: {input_mode: voltage}, options: {<<: *any_input, 2: minus_1_1_v, 3: 0_100_mv, 4: 0_1_v, 5: 0_2_v}}
      - {when: {input_mode: current}, options: {<<: *any_input, 2: 0_5_ma, 3: 0_20_ma, 4: 4_20_ma}}
  rtd_wiring: {<<: *code, address: 008Ah, options: {0: two_or_four_wire, 1: three_wire}, shifts_reading: true}
  cold_junction_compensation: {<<: *code, address: 008Bh, type: bool, shifts_reading: true}
  sensor_type:
    shifts_reading: true
    address: 008Ch
    write: 6
    valid_when: {input_mode: [rtd, thermocouple]}
    options: {0: pt_1385, 1: pt_1391, 2: cu_1426, 3: cu_1428, 4: ni_1617}
    cases:
      - when: {input_mode: thermocouple}
        options: {0: tc_a1, 1: tc_a2, 2: tc_a3, 3: tc_b, 4: tc_e, 5: tc_j, 6: tc_k, 7: tc_l, 8: tc_m, 9: tc_n, 10: tc_r, 11: tc_s, 12: tc_t}
  averaging: {<<: *code, address: 008Dh, min: 0, max: 30}
  accelerator: {<<: *code, address: 008Eh, type: bool}
  accelerator_threshold: {<<: *code, address: 008Fh, min: 1, max: 100, unit: "%"}
  factory_reset: {address: 0090h, write: 6, command: true, min: 0, max: 0}
  output_range: {<<: *code, address: 0091h, options: {0: 0_5_ma, 1: 0_20_ma, 2: 4_20_ma}}
  output_low: {<<: *display, address: 0092h, quantity: result, enabled: false}
  output_high: {<<: *display, address: 0094h, quantity: result, enabled: false}

  problem: {address: 00AFh, type: bool, device_class: problem}
  fault:
    address: 00AFh
    category: diagnostic
    options: {0: none, 1: internal_fault, 2: input_short, 3: input_open, 4: supply_overload, 5: cold_junction_short, 6: cold_junction_open, 7: cold_junction_not_bridged, 8: input_overload, 9: out_of_range}
  internal_fault: {<<: *fault, on_value: 1}
  input_short: {<<: *fault, on_value: 2}
  input_open: {<<: *fault, on_value: 3}
  supply_overload: {<<: *fault, on_value: 4}
  cold_junction_short: {<<: *fault, on_value: 5}
  cold_junction_open: {<<: *fault, on_value: 6}
  cold_junction_not_bridged: {<<: *fault, on_value: 7}
  input_overload: {<<: *fault, on_value: 8}
  out_of_range: {<<: *fault, on_value: 9}
  measurement:
    address: 00B0h
    type: float32
    quantity: result
    min: -1999
    max: 9999
    invalid_if: [internal_fault, input_short, input_open, supply_overload, cold_junction_short, cold_junction_open, cold_junction_not_bridged, input_overload]
  output_current: {address: 00B4h, type: float32, <<: *amperes, precision: 2, min: 0, max: 24, category: diagnostic}
  relay_N: {address: 00B6h, repeat: 2, bit: 0}
