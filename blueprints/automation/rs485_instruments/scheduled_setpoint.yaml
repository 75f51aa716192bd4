blueprint:
  name: Scheduled setpoint / Уставка по расписанию
  description: >-
    Sets a setpoint at a time of day, once, and notifies if it did not take. /
    Один раз в заданное время записывает уставку и сообщает, если она не принята.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    setpoint:
      name: Setpoint / Уставка
      selector:
        entity:
          filter: {integration: rs485_instruments, domain: number}
    value:
      name: Value / Значение
      selector:
        number: {mode: box, step: any}
    at:
      name: Time / Время
      selector:
        time:
    notify:
      name: Notification / Уведомление
      description: >-
        The actions to run; `{{ message }}` holds the text. /
        Какие действия выполнить; текст лежит в `{{ message }}`.
      selector:
        action:
      default:
        - action: persistent_notification.create
          data:
            message: "{{ message }}"

variables:
  setpoint: !input setpoint
  value: !input value
triggers:
  - trigger: time
    at: !input at
actions:
  # An unavailable entity is skipped without an error, so the state decides.
  - action: number.set_value
    target: {entity_id: !input setpoint}
    data: {value: !input value}
    continue_on_error: true
  - condition: "{{ not has_value(setpoint) or (states(setpoint) | float - value) | abs > 1e-6 * (value | abs + 1) }}"
  - variables:
      message: >-
        {{ state_attr(setpoint, 'friendly_name') }}: not set to / не удалось задать {{ value }}
        ({{ state_translated(setpoint) }})
  - sequence: !input notify
