# A board with eight relays and eight inputs. Check the addresses against your board's manual.
version: 1
name: Relay board
registers:
  relay_N: {table: coil, address: 0, repeat: 8, write: true, name: Relay N}
  input_N: {table: discrete, address: 0, repeat: 8, name: Input N}
  power_on_state:
    address: 0x20
    write: 6
    category: config
    options: {0: off, 1: on, 2: As before}
  watchdog:
    name: Turn off after silence
    address: 0x21
    write: 6
    category: config
    scale: 0.1
    max: 600
    unit: s
    device_class: duration
  beeper: {address: 0x22, bit: 3, write: 6, category: config}
  firmware: {address: 0x30, type: string, length: 3, poll: settings, category: diagnostic}
