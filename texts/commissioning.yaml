anchors:
  - &bus
    name: Bus || Шина
    description: The device of the bus itself. || Устройство самой шины.
  - &instrument
    name: Instrument || Прибор
    description: The instrument's device. || Устройство прибора.
  - &confirm
    name: Confirm || Подтверждаю
    description: Nothing happens unless this is on. || Пока это не включено, действие не выполняется.

messages:
  needs_bus_device: This action is about the whole bus. Choose the bus's device, not an instrument. || Это действие относится ко всей шине. Выберите устройство шины, а не прибор.
  needs_instrument_device: This action is about one instrument. Choose an instrument, not the bus. || Это действие относится к одному прибору. Выберите прибор, а не шину.
  action_unsupported: >-
    {model} does not have this function. Choose another instrument. || У {model} нет такой функции. Выберите другой прибор.
  instrument_without_map: An instrument's map is missing or broken. Mend it first; see Repairs. || Карта регистров одного из приборов отсутствует или повреждена. Сначала исправьте её, см. раздел «Устранение проблем».
  empty_range: The last address must not be below the first. || Последний адрес не может быть меньше первого.
  nothing_to_change: No new setting was given. Fill in at least one. || Не указано ни одного нового параметра. Заполните хотя бы один.
  needs_confirmation: This cannot be undone from Home Assistant. Turn on "Confirm" to go ahead. || Это нельзя отменить из Home Assistant. Чтобы продолжить, включите «Подтверждаю».
  delimiter_unusable: A colon, a carriage return or a hexadecimal digit cannot end a frame. Choose another character; the usual one is 10. || Двоеточие, возврат каретки и шестнадцатеричная цифра не могут завершать кадр. Выберите другой символ; обычно это 10.
  line_setting_unsupported: >-
    {model} cannot be given {setting} {value} from here, so nothing was changed. Choose another value, or move it to a bus of its own. ||
    Для {model} отсюда нельзя задать {setting} {value}, поэтому ничего не изменено. Выберите другое значение или перенесите прибор на отдельную шину.
  gateway_fixes_speed: The gateway's speed and parity cannot be set from here, so nothing was changed. Set the instruments and the gateway by hand, then reconfigure the bus. || Скорость и чётность шлюза отсюда не задаются, поэтому ничего не изменено. Настройте приборы и шлюз вручную, затем измените подключение шины.
  gateway_fixes_framing: A Modbus TCP gateway decides the framing, so nothing was changed. Use the gateway as a raw tunnel to mix RTU and ASCII. || В режиме Modbus TCP протокол определяет шлюз, поэтому ничего не изменено. Чтобы совмещать RTU и ASCII, переведите шлюз в прозрачный режим.
  broadcast_unsupported: Only Avtomatika instruments follow a broadcast, so nothing was changed. Run the action without it. || Широковещательную команду выполняют только приборы НПП «Автоматика», поэтому ничего не изменено. Выполните действие без неё.
  change_in_progress: Another change of line settings is running or unfinished. Wait for it, or finish it in Repairs. || Другое изменение параметров связи выполняется или не завершено. Дождитесь его или завершите в разделе «Устранение проблем».
  did_not_follow: The instrument did not take the new settings, so everything was put back as it was. Check its front panel and try again. || Прибор не принял новые параметры, поэтому всё возвращено как было. Проверьте его переднюю панель и повторите.
  change_unfinished: The change failed, and not every instrument could be put back. They are looked for under both the old and the new settings. Check them, then finish the change in Repairs. || Изменение не удалось, и вернуть как было получилось не все приборы. Они опрашиваются и со старыми, и с новыми параметрами. Проверьте их и завершите изменение в разделе «Устранение проблем».
  listen_only: The instrument is in listen-only mode and answers nothing. Run "Set listen-only mode" again, turned off, to bring it back. || Прибор в режиме «только прослушивание» и не отвечает. Чтобы вернуть его, выполните «Режим прослушивания» с выключенным переключателем.

issues:
  recorder_at_address_zero:
    title: A recorder on {name} has no address || У регистратора на шине {name} нет адреса
    description: $answers_every_address
  unfinished_change:
    title: A change of line settings on {name} is unfinished || Изменение параметров связи на шине {name} не завершено
    fix_flow:
      step:
        confirm:
          title: Finish the change || Завершение изменения
          description: >-
            This change was interrupted: {change}. Until it is finished, each instrument is looked for under both the old and the new settings.
            Submit to write the new settings to the instruments that still have the old ones. ||
            Было прервано изменение: {change}. Пока оно не завершено, приборы опрашиваются и со старыми, и с новыми параметрами.
            Подтвердите, чтобы записать новые параметры в приборы, где остались старые.
      abort:
        not_finished: "The change was not finished. {cause} || Изменение не завершено. {cause}"

entity:
  button:
    clear_counters: Clear counters || Сбросить счётчики
    restart_communications: Restart communications || Перезапустить связь

services:
  scan_bus:
    name: Scan the bus || Найти приборы
    description: Lists what answers at each address, in RTU and in ASCII. It only reads, and polling goes on. || Показывает, кто отвечает по каждому адресу в RTU и ASCII. Только читает; опрос при этом продолжается.
    fields:
      device_id: *bus
      first_address:
        name: First address || Первый адрес
        description: Where the scan starts. || С какого адреса начать.
      last_address:
        name: Last address || Последний адрес
        description: Each address takes about a third of a second at 9600 baud. || На скорости 9600 бод каждый адрес занимает около трети секунды.
  read_diagnostics:
    name: Read diagnostics || Прочитать диагностику
    description: Answers with the instrument's identity, faults, counters, event log and a loopback test, as far as it has them. || Возвращает идентификатор прибора, его ошибки, счётчики, журнал событий и результат эхо-теста, если прибор их поддерживает.
    fields:
      device_id: *instrument
  configure_instrument:
    name: Change an instrument's address or framing || Изменить адрес или протокол прибора
    description: Writes the new settings to the instrument and confirms them. Its entities and history stay. || Записывает новые параметры в прибор и проверяет связь с ними. Объекты и история сохраняются.
    fields:
      device_id: *instrument
      address:
        name: Address || Адрес
        description: A free address; up to 127 on the ДИСК-250М. || Свободный адрес; у ДИСК-250М не больше 127.
      framing:
        name: Protocol (framing) || Протокол
        description: ПКЦ-1111 and АЖК-3130 only. || Только для ПКЦ-1111 и АЖК-3130.
      ascii_delimiter:
        name: ASCII delimiter || Разделитель ASCII
        description: The code of the last character of an ASCII request, normally 10. ПКЦ-1111 and АЖК-3130 only. || Код последнего символа запроса ASCII, обычно 10. Только для ПКЦ-1111 и АЖК-3130.
  change_line_settings:
    name: Change line settings || Изменить параметры линии
    description: Moves every instrument of the bus, and the port, to another speed or parity. Goes back if one does not follow. || Переводит все приборы шины и порт на другую скорость или чётность. Если один из приборов не перешёл, возвращает всё как было.
    fields:
      device_id: *bus
      baudrate:
        name: Speed, baud || Скорость, бод
        description: The ДИСК-250М does not run at 1200. || ДИСК-250М не работает на 1200.
      parity:
        name: Parity || Чётность
        description: The ДИСК-250М works only without parity. || ДИСК-250М работает только без контроля чётности.
      broadcast:
        name: Broadcast || Широковещательно
        description: Tell all instruments at once. Every device on the cable receives this write, so use it only if all are Avtomatika instruments. || Одна команда для всех приборов. Её получит каждое устройство на кабеле, поэтому включайте, только если все они производства НПП «Автоматика».
  set_listen_only:
    name: Set listen-only mode || Режим прослушивания
    description: Silences an Avtomatika instrument, or brings it back. It keeps measuring and driving its relays, but its entities are unavailable. || Запрещает прибору НПП «Автоматика» отвечать или возвращает его на связь. Измерение и реле продолжают работать, но объекты прибора недоступны.
    fields:
      device_id: *instrument
      enabled:
        name: Listen only || Только прослушивание
        description: Off brings the instrument back. || Выключите, чтобы вернуть прибор на связь.
  lock_settings:
    name: Lock settings || Закрыть доступ к настройкам
    description: Makes the instrument refuse changes of its settings, setpoints and line settings. This cannot be undone from Home Assistant, only at its front panel. || Запрещает менять настройки, уставки и параметры связи прибора. Отменить это из Home Assistant нельзя, только с передней панели.
    fields:
      device_id: *instrument
      confirm: *confirm
  factory_reset:
    name: Factory reset || Сброс к заводским настройкам
    description: Returns a ПКЦ-1111 to its factory settings, relays included, after saving a backup. Its address and speed may be reset too, and that cannot be undone from Home Assistant while it is out of reach. || Сохраняет резервную копию и возвращает ПКЦ-1111 к заводским настройкам, включая реле. Адрес и скорость тоже могут сброситься; пока связи с прибором нет, отменить это из Home Assistant нельзя.
    fields:
      device_id: *instrument
      confirm: *confirm
