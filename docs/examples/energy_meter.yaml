# A three-phase meter. Check the addresses and the byte order against your meter's manual.
version: 1
name: Energy meter
table: input
byte_order: CDAB
readable:
  input: [0x0C-0x0F]  # unused, but reading across it saves a request
registers:
  voltage_N: {address: 0x00, repeat: 3, type: float32, name: Phase N voltage, unit: V, device_class: voltage, precision: 1}
  current_N: {address: 0x06, repeat: 3, type: float32, name: Phase N current, unit: A, device_class: current, precision: 2}
  power: {address: 0x10, type: int32, scale: 0.1, unit: W, device_class: power}
  frequency: {address: 0x12, scale: 0.01, no_value: 0xFFFF, unit: Hz, device_class: frequency}
  tariff: {address: 0x13, bits: 0-1, options: {0: Day, 1: Night}}
  cover_open: {address: 0x13, bit: 15, device_class: tamper, category: diagnostic}
  energy: {address: 0x14, type: uint64, scale: 0.001, unit: kWh, device_class: energy, state_class: total_increasing}
  transformer_ratio: {table: holding, address: 0x00, type: float32, write: 16, min: 1, max: 2000, category: config}
