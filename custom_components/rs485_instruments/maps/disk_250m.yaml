version: 1
name: ДИСК-250М
manufacturer: Teplopribor
identity: disk_250m
byte_order: DCBA
max_read: 61
never_read:
  holding: [0x04-0x07]  # passwords
  input: [0x10-0x27]  # reading moves the archive's cursor

anchors:
  - &hi {byte: hi, write: 16}
  - &lo {byte: lo, write: 16}
  - &float {type: float32, write: 16}
  - &result {<<: *float, min: -19999, max: 99999, quantity: result}
  - &correction {<<: *float, min: -999, max: 999, unit: °C, device_class: temperature, difference: true, enabled: false, backup: calibration}
  - &term {<<: *float, min: 0, max: 99999, armed_by: control_law}
  - &seconds {unit: s, device_class: duration}
  - &celsius {unit: °C, device_class: temperature, precision: 1}
  - &volts {unit: V, device_class: voltage, precision: 3}
  - &millivolts {unit: mV, device_class: voltage}
  - &milliamperes {unit: mA, device_class: current}
  - &scaled {input_type: [current, voltage], scaling: on}
  - &relay_bits {repeat: 4, bit: 3, bit_stride: -1}
  - &relay_floats {repeat: 4, stride: -2, armed_by: relay_N_alarm}
  - &fault {table: input, address: 0x02, byte: hi, device_class: problem, category: diagnostic}

quantities:
  result:
    user_unit: true
    precision: 2
    cases:
      - {when: *scaled, user_unit: true}
      - {when: {reported_unit: celsius}, <<: *celsius}
      - {when: {reported_unit: volts}, <<: *volts}
      - {when: {reported_unit: millivolts}, <<: *millivolts}
      - {when: {reported_unit: milliamperes}, <<: *milliamperes}

registers:
  instrument_type: {address: 0x00, byte: hi, hidden: true}
  firmware: {address: 0x00, byte: lo, hidden: true}
  made_month: {address: 0x01, byte: hi, hidden: true}
  made_year: {address: 0x01, byte: lo, hidden: true}
  serial_number: {address: 0x02, hidden: true}
  baudrate: {<<: *hi, address: 0x03, hidden: true, options: {0: 2400, 1: 4800, 2: 9600, 3: 19200, 4: 38400, 5: 57600, 6: 115200}}
  address: {<<: *lo, address: 0x03, hidden: true, min: 1, max: 127}

  input_type:
    shifts_reading: true
    <<: *hi
    address: 0x08
    options: {0: current, 1: voltage, 2: tc_s, 3: tc_k, 4: tc_l, 5: tc_b, 6: tc_a1, 7: tc_n, 8: tc_j, 9: rtd_100p, 10: rtd_pt100, 11: rtd_100m, 12: rtd_50p, 13: rtd_50m, 14: rk_15, 15: rk_20, 16: rs_20}
  input_range:
    shifts_reading: true
    <<: *lo
    address: 0x08
    options: {0: fixed}
    cases:
      - {when: {input_type: current}, options: {0: 0_5_ma, 1: 4_20_ma}}
      - {when: {input_type: voltage}, options: {0: 0_10_mv, 1: 0_100_mv, 2: 0_1_v}}
      - {when: {input_type: tc_s}, options: {0: 0_1300_c, 1: 0_1600_c, 2: 500_1300_c}}
      - when: {input_type: [tc_k, tc_n]}
        options: {0: 0_400_c, 1: 0_600_c, 2: 0_800_c, 3: 0_900_c, 4: 0_1100_c, 5: 0_1300_c, 6: 200_600_c, 7: 200_1200_c, 8: 400_900_c, 9: 600_1100_c, 10: 700_1300_c}
      - when: {input_type: tc_l}
        options: {0: minus_50_50_c, 1: minus_50_150_c, 2: minus_50_200_c, 3: 0_100_c, 4: 0_200_c, 5: 0_300_c, 6: 0_400_c, 7: 0_600_c, 8: 200_600_c, 9: 200_800_c}
      - {when: {input_type: tc_b}, options: {0: 300_1000_c, 1: 1000_1600_c, 2: 500_1800_c, 3: 1000_1800_c}}
      - {when: {input_type: tc_a1}, options: {0: 0_2200_c}}
      - when: {input_type: [rtd_100p, rtd_pt100, rtd_50p]}
        options: {0: minus_120_30_c, 1: minus_70_180_c, 2: 0_100_c, 3: 0_150_c, 4: 0_200_c, 5: 0_300_c, 6: 0_400_c, 7: 50_150_c}
      - {when: {input_type: [rtd_100m, rtd_50m]}, options: {0: minus_50_50_c, 1: minus_50_100_c, 2: 0_100_c, 3: 0_180_c}}
      - {when: {input_type: rk_15}, options: {0: 700_1500_c}}
      - {when: {input_type: rk_20}, options: {0: 800_1900_c}}
      - {when: {input_type: rs_20}, options: {0: 900_2000_c}}
  control_law: {<<: *hi, address: 0x09, options: {0: off, 1: pid_c, 2: pid_s, 3: pid_hc, 4: on_off}, disarmed: off}
  chart_period: {<<: *hi, address: 0x0A, enabled: false, options: {0: 1_h, 1: 2_h, 2: 4_h, 3: 8_h, 4: 12_h, 5: 24_h, 6: 48_h, 7: 72_h, 8: 96_h, 9: 120_h, 10: 144_h, 11: 168_h, 12: 192_h}}
  filter_period: {<<: [*lo, *seconds], address: 0x0A, min: 1, max: 99, enabled: false}
  relay_N_setpoint: {<<: [*result, *relay_floats], address: 0x11, category: main}
  relay_N_hysteresis: {<<: [*result, *relay_floats], address: 0x19, min: 0, difference: true}
  sensor_correction: {<<: *correction, address: 0x1B, shifts_reading: true}
  cold_junction_correction: {<<: *correction, address: 0x1D, shifts_reading: true}
  scale_low: {<<: *float, address: 0x1F, min: -19999, max: 99999, user_unit: true, enabled: false, shifts_reading: true}
  scale_high: {<<: *float, address: 0x21, min: -19999, max: 99999, user_unit: true, enabled: false, shifts_reading: true}

  square_root: {<<: *hi, address: 0x23, bit: 0, enabled: false, shifts_reading: true}
  scaling: {<<: *hi, address: 0x23, bit: 1, enabled: false, shifts_reading: true}
  remote_control: {<<: *hi, address: 0x23, bit: 2, category: main, backup: never}
  control_mode: {<<: *hi, address: 0x23, bits: 3, options: {0: automatic, 1: manual}, backup: never}
  rtd_wiring: {<<: *hi, address: 0x23, bits: 4, options: {0: four_wire, 1: three_wire}, enabled: false, shifts_reading: true}
  chart_scale: {<<: *lo, address: 0x23, bits: 0, options: {0: linear, 1: nonlinear}, enabled: false}
  reverse_action: {<<: *lo, address: 0x23, bit: 1, enabled: false, armed_by: control_law}
  relay_N_rest_state: {<<: *hi, address: 0x24, repeat: 4, bits: 3, bit_stride: -1, options: {0: open, 1: closed}, enabled: false, armed_by: relay_N_alarm}
  relay_N_direction: {<<: *hi, address: 0x24, repeat: 4, bits: 7, bit_stride: -1, options: {0: below, 1: above}, armed_by: relay_N_alarm}
  rate_alarm_relay: {<<: *lo, address: 0x24, options: {0: off, 1: relay_1, 2: relay_2, 3: relay_3, 4: relay_4}, disarmed: off, enabled: false}
  decimals: {<<: *hi, address: 0x25, min: 0, max: 4, enabled: false}
  bargraph_brightness: {<<: *lo, address: 0x25, min: 1, max: 5, enabled: false}
  archive_period: {<<: *seconds, address: 0x26, write: 16, min: 1, max: 999, enabled: false}

  proportional_gain:
    <<: *term
    address: 0x27
    difference: true
    cases:
      - {when: {control_law: on_off, <<: *scaled}, name: deadband, user_unit: true}
      - {when: {control_law: on_off, reported_unit: celsius}, name: deadband, <<: *celsius}
      - {when: {control_law: on_off, reported_unit: volts}, name: deadband, <<: *volts}
      - {when: {control_law: on_off, reported_unit: millivolts}, name: deadband, <<: *millivolts}
      - {when: {control_law: on_off, reported_unit: milliamperes}, name: deadband, <<: *milliamperes}
      - {when: {control_law: on_off}, name: deadband, user_unit: true}
  integral_gain: {<<: *term, address: 0x29}
  derivative_gain: {<<: *term, address: 0x2B}
  control_setpoint: {<<: *result, address: 0x2D, category: main, armed_by: control_law}
  plant_lag: {<<: *term, address: 0x2F, enabled: false}
  plant_gain: {<<: *term, address: 0x31, min: -19999, enabled: false}
  plant_dead_time: {<<: *term, address: 0x33, enabled: false}
  control_parameter_1:
    <<: *term
    address: 0x35
    enabled: false
    cases:
      - {when: {control_law: pid_c}, name: control_output_min, unit: "%", max: 100}
      - {when: {control_law: pid_s}, name: actuator_travel_time, <<: *seconds}
  control_parameter_2:
    <<: *term
    address: 0x37
    enabled: false
    cases:
      - {when: {control_law: pid_c}, name: control_output_max, unit: "%", max: 100}
      - {when: {control_law: [pid_s, pid_hc]}, name: shortest_pulse, <<: *seconds}
  clock_N: {address: 0x39, repeat: 3, byte_order: ABCD, write: 16, hidden: true}
  rate_alarm_threshold: {<<: *float, address: 0x3C, min: -19999, max: 99999, enabled: false, armed_by: rate_alarm_relay}
  step_N_duration: {address: 0x41, repeat: 31, stride: 3, byte_order: ABCD, write: 16, hidden: true}
  step_N_target: {<<: *float, address: 0x42, repeat: 30, stride: 3, min: -19999, max: 99999, hidden: true}
  emissivity: {<<: *float, address: 0x9C, min: 0, max: 10, enabled: false, backup: calibration, shifts_reading: true}

  relay_N_alarm: {<<: [*hi, *relay_bits], address: 0x1AB, disarmed: off}
  cold_junction_compensation: {<<: *hi, address: 0x1AB, bit: 4, enabled: false, shifts_reading: true}
  current_output: {<<: *hi, address: 0x1AB, bit: 5, enabled: false}
  setpoint_source: {<<: *hi, address: 0x1AB, bits: 6, options: {0: fixed, 1: program}, backup: never}
  measuring: {<<: *hi, address: 0x1AB, bit: 7, backup: never}
  relay_N_command: {<<: [*lo, *relay_bits], address: 0x1AB, hidden: true, stored: false}
  key: {<<: *hi, address: 0x1AC, command: true, options: {1: reset, 2: left, 4: down, 8: up, 16: right, 32: enter, 12: up_and_down}}
  operating_mode:
    <<: *hi
    address: 0x1AD
    options: {0: measuring, 1: start_stop, 2: view_settings, 3: edit_settings, 4: pen_adjustment, 5: calibration, 6: tests}
    enabled: false
    stored: false

  measurement: {table: input, address: 0x00, type: float32, quantity: result, no_value: 100000, valid_when: {measuring: on}, invalid_if: [adc_fault, sensor_break]}
  problem: {table: input, address: 0x02, byte: hi, bits: 0-3, type: bool, device_class: problem}
  adc_fault: {<<: *fault, bit: 0}
  archive_fault: {<<: *fault, bit: 1}
  display_fault: {<<: *fault, bit: 2}
  sensor_break: {<<: *fault, bit: 3}
  relay_N: {<<: *relay_bits, table: input, address: 0x02, byte: lo, write_to: relay_N_command, writable_when: {remote_control: on}, category: main}
  reported_unit: {table: input, address: 0x02, byte: lo, bits: 4-6, hidden: true, options: {0: volts, 1: millivolts, 2: milliamperes, 3: celsius, 4: other, 5: other, 6: other, 7: other}}
  program_step: {table: input, address: 0x03, byte: hi, min: 1, max: 30, state_class: none}
