version: 1
name: АЖК-3122.П.И
manufacturer: NPP Avtomatika
identity: azhk_3122
builds: [panel, wall]
readable:
  holding: [007Eh-0085h, 008Ch-0093h, 0129h, 0159h, 0169h-016Ah, 0173h-0175h, 017Eh]

anchors:
  - &float {type: float32, write: 16}
  - &fault {address: 0168h, device_class: problem, category: diagnostic}
  - &function {write: 6, options: {0: off, 1: above, 2: below}, disarmed: off}
  - &sources {0: conductivity_1, 1: conductivity_2, 2: temperature_1, 3: temperature_2}
  - &relay {repeat: 8, stride: 8, numbers: {5-8: {builds: {panel: absent}, enabled: false}}}
  - &delay {<<: *relay, write: 6, min: 0, max: 255, quantity: seconds, enabled: false, armed_by: relay_N_function}
  - &led {repeat: 4, stride: 4, enabled: false}
  - &output {repeat: 2, stride: 14, enabled: false}
  - &output_limit {<<: [*output, *float], min: -50, max: 2000, quantity_from: output_N_binding}
  - &graph {repeat: 2, stride: 5, enabled: false}
  - &conductivity_axis {<<: [*graph, *float], min: 0, max: 2000, quantity: conductivity}
  - &temperature_axis {<<: [*graph, *float], min: -50, max: 300, quantity: temperature}
  - &channel {repeat: 2, stride: 48, enabled: false}
  - &averaging {<<: *channel, write: 6, min: 0, max: 99, quantity: seconds}
  - &reading {repeat: 2, stride: 11, type: float32, invalid_if: [internal_fault_1, internal_fault_2]}

quantities:
  seconds: {unit: s, device_class: duration}
  temperature: &temperature {unit: °C, device_class: temperature, precision: 1}
  conductivity: &conductivity {unit: mS/cm, device_class: conductivity, precision: 3}
  # The rest are named after the bindings. An output works in what its channel displays.
  flow: {unit: L/h, device_class: volume_flow_rate, precision: 1}
  temperature_N: {<<: *temperature, repeat: 2}
  conductivity_N:
    <<: *conductivity
    repeat: 2
    cases:
      - {when: {channel_N_mode: resistivity}, unit: MΩ}
      - {when: {channel_N_mode: concentration}, unit: mg/L}
      - {when: {channel_N_mode: [oleum, sulfuric_acid]}, unit: "%"}

registers:
  baudrate: {address: 0000h, write: 6, hidden: true, options: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}}
  parity: {address: 0001h, write: 6, hidden: true, options: {0: none, 1: none, 2: even, 3: odd}}
  address: {address: 0002h, write: 6, hidden: true, min: 1, max: 247}

  measuring_mode_code: {address: 0010h, write: 6, min: 0, max: 5, enabled: false}
  key_sound: {address: 0011h, bit: 0, write: 6, enabled: false}
  fault_sound: {address: 0011h, bit: 1, write: 6, enabled: false}
  relay_block: {address: 0012h, type: bool, write: 6, enabled: false, builds: {panel: absent}}

  relay_N_function: {<<: [*relay, *function], address: 0020h}
  relay_N_binding: {<<: *relay, address: 0021h, write: 6, options: {<<: *sources, 4: flow, 5: fault, 6: power}, armed_by: relay_N_function}
  relay_N_on_delay: {<<: *delay, address: 0022h}
  relay_N_off_delay: {<<: *delay, address: 0023h}
  relay_N_setpoint: {<<: [*relay, *float], address: 0024h, min: -50, max: 2000, quantity_from: relay_N_binding, category: main, armed_by: relay_N_function, numbers: {5-8: {builds: {panel: absent}}}}
  relay_N_hysteresis: {<<: [*relay, *float], address: 0026h, min: 0, max: 2000, quantity_from: relay_N_binding, difference: true, armed_by: relay_N_function}

  output_N_binding: {<<: *output, address: 0078h, write: 6, options: {<<: *sources, 4: flow}}
  output_N_range: {<<: *output, address: 0079h, write: 6, options: {0: 0_5_ma, 1: 0_20_ma, 2: 4_20_ma}}
  output_N_low: {<<: *output_limit, address: 007Ah}
  output_N_high: {<<: *output_limit, address: 007Ch}

  graph_conductivity_N_auto: {<<: *graph, address: 00A8h, type: bool, write: 6}
  graph_conductivity_N_low: {<<: *conductivity_axis, address: 00A9h}
  graph_conductivity_N_high: {<<: *conductivity_axis, address: 00ABh}
  graph_temperature_N_auto: {<<: *graph, address: 00B2h, type: bool, write: 6}
  graph_temperature_N_low: {<<: *temperature_axis, address: 00B3h}
  graph_temperature_N_high: {<<: *temperature_axis, address: 00B5h}

  archive_solid_line: {address: 00C8h, write: 6, options: *sources, enabled: false}
  archive_dotted_line: {address: 00C9h, write: 6, options: {<<: *sources, 4: none}, enabled: false}
  archive_conductivity_N_auto: {<<: *graph, address: 00CAh, type: bool, write: 6}
  archive_conductivity_N_low: {<<: *conductivity_axis, address: 00CBh}
  archive_conductivity_N_high: {<<: *conductivity_axis, address: 00CDh}
  archive_temperature_N_auto: {<<: *graph, address: 00D4h, type: bool, write: 6}
  archive_temperature_N_low: {<<: *temperature_axis, address: 00D5h}
  archive_temperature_N_high: {<<: *temperature_axis, address: 00D7h}

  led_N_function: {<<: [*led, *function], address: 00E8h}
  led_N_binding: {<<: *led, address: 00E9h, write: 6, options: {<<: *sources, 4: flow, 5: fault, 6: relay}, armed_by: led_N_function}
  led_N_setpoint: {<<: [*led, *float], address: 00EAh, min: -50, max: 2000, quantity_from: led_N_binding, armed_by: led_N_function}

  channel_N_small_signal_averaging: {<<: *averaging, address: 0108h}
  channel_N_large_signal_averaging: {<<: *averaging, address: 0109h}
  channel_N_large_signal_threshold: {<<: [*channel, *float], address: 010Ah, min: 0, max: 2000, quantity: conductivity}
  channel_N_decimals: {<<: *channel, address: 010Ch, write: 6, min: 0, max: 3}
  channel_N_sensor_constant: {<<: [*channel, *float], address: 010Dh, min: 0.75, max: 1.4, backup: calibration, shifts_reading: true}
  channel_N_mode: {<<: *channel, address: 010Fh, write: 16, options: {0: conductivity, 1: resistivity, 2: concentration, 3: oleum, 4: sulfuric_acid}, enabled: true, shifts_reading: true}
  channel_N_temperature_averaging: {<<: *averaging, address: 0118h}
  channel_N_rtd_type: {<<: *channel, address: 0119h, write: 6, options: {0: pt_1375, 1: pt_1385, 2: pt_1391, 3: cu_1426, 4: cu_1428, 5: ni_1617}, shifts_reading: true}
  channel_N_rtd_resistance: {<<: [*channel, *float], address: 011Ah, min: 50, max: 1200, unit: Ω, shifts_reading: true}
  channel_N_temperature_correction: {<<: [*channel, *float], address: 011Ch, min: -5, max: 5, quantity: temperature, difference: true, backup: calibration, shifts_reading: true}
  channel_N_compensation: {<<: *channel, address: 0128h, type: bool, write: 6, shifts_reading: true}
  channel_N_compensation_mode: {<<: *channel, address: 012Ah, write: 6, options: {0: automatic, 1: manual}, shifts_reading: true}
  channel_N_reference_temperature: {<<: [*channel, *float], address: 012Bh, min: -10, max: 130, quantity: temperature, shifts_reading: true}
  channel_N_compensation_coefficient: {<<: [*channel, *float], address: 012Dh, min: -9.999, max: 9.999, unit: "%/°C", shifts_reading: true}
  channel_N_manual_temperature: {<<: [*channel, *float], address: 012Fh, min: -10, max: 130, quantity: temperature, shifts_reading: true}

  problem: {address: 0168h, type: bool, device_class: problem}
  relay_block_fault: {<<: *fault, bit: 0, builds: {panel: absent}}
  internal_fault_N: {<<: *fault, repeat: 2, bit: 1, builds: {panel: {bit: 0}}}
  rtd_N_short: {<<: *fault, repeat: 2, bit_stride: 2, bit: 3, builds: {panel: {bit: 2}}}
  rtd_N_open: {<<: *fault, repeat: 2, bit_stride: 2, bit: 4, builds: {panel: {bit: 3}}}
  temperature_N: {<<: *reading, address: 016Bh, quantity: temperature, min: -273.15, invalid_if: [internal_fault_1, internal_fault_2, rtd_N_short, rtd_N_open]}
  conductivity_N: {<<: *reading, address: 016Dh, quantity: conductivity}
  concentration_N:
    <<: *reading
    address: 016Fh
    unit: mg/L
    precision: 2
    valid_when: {channel_N_mode: [concentration, oleum, sulfuric_acid]}
    cases: [{when: {channel_N_mode: [oleum, sulfuric_acid]}, unit: "%"}]
  resistivity_N: {<<: *reading, address: 0171h, unit: MΩ, precision: 3, valid_when: {channel_N_mode: resistivity}}
  relay_N: {address: 017Fh, repeat: 8, bit: 0, numbers: {5-8: {builds: {panel: absent}, invalid_if: relay_block_fault}}}
  led_N: {address: 0180h, repeat: 4, bit: 0, category: diagnostic}
  flow: {address: 0181h, type: float32, quantity: flow}
  output_N_current: {address: 0183h, repeat: 2, type: float32, unit: mA, device_class: current, precision: 2, category: diagnostic}
