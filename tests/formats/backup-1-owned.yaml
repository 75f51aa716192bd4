version: 1
model: pkc_1111
instrument: "Meter 1"
taken_before: restore
instrument_id: "01JFQ3W5N8X2C4V6B7M9K0D1EA"
firmware: "06.07.03"
created: "2026-12-20T22:19:10-08:00"
settings:
  decimal_point_code: 1
  relay_1_function: below
  relay_1_on_fault: turn_off
  relay_1_delay: 3  # s
  relay_1_setpoint: 4.5
  relay_1_hysteresis: 0.25
  relay_2_function: below
  relay_2_on_fault: turn_off
  relay_2_delay: 0  # s
  relay_2_setpoint: 60.0
  relay_2_hysteresis: 0.5
  rtd_resistance: 100.0  # Ω
  signal_low: 4.0  # mA
  signal_high: 20.0  # mA
  scale_low: 0.0
  scale_high: 10.0
  input_mode: current
  transfer_function: linear
  input_range: 4_20_ma
  rtd_wiring: three_wire
  cold_junction_compensation: on
  sensor_type: code 6
  averaging: 10
  accelerator: off
  accelerator_threshold: 5  # %
  output_range: 4_20_ma
  output_low: 0.0
  output_high: 200.0
complete: true
