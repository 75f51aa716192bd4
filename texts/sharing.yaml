messages:
  guest_function: Guests may use only the functions 1 to 6, 15, 16 and 17. || Сторонним программам доступны только функции 1–6, 15, 16 и 17.
  guest_malformed: The request is not valid Modbus. Check its address and count. || Запрос не соответствует протоколу Modbus. Проверьте адрес и число регистров.
  guest_broadcast: Guests may not broadcast. Set the unit id to the instrument's address. || Сторонним программам запрещены широковещательные запросы. Укажите в Unit ID адрес прибора.
  guest_writes_off: Guests may only read. To let them write, turn on "Let guests write" in the bus's options. || Сторонним программам разрешено только чтение. Чтобы разрешить запись, включите «Разрешить сторонним программам запись» в параметрах шины.
  guest_registers: These registers are closed to guests, as passwords, the archive's cursor or line settings. Leave them out of the request. || Эти регистры закрыты для сторонних программ — это пароли, указатель архива или параметры линии. Исключите их из запроса.
  guest_reading_doubtful: These readings are unknown for now, because of a calibration or an unfinished change. End that first. || Эти показания сейчас неизвестны из-за калибровки или незавершённого изменения. Сначала завершите его.
  value_cannot_be_checked: The new value of {setting} is not a number, or is only part of one. Check the data type and the byte order, and write all of it in one request. || Новое значение «{setting}» — не число или только его часть. Проверьте тип данных и порядок байтов и запишите всё число одним запросом.
  guest_waited_too_long: The request waited 5 seconds for the line, and was dropped. Let guests ask less often. || Запрос ждал линию 5 секунд и был отброшен. Уменьшите частоту запросов сторонних программ.
  guest_instrument_edited: The instrument was edited while the request was waiting, so it was dropped. Read the value before writing again. || Пока запрос ждал, настройки прибора в Home Assistant изменились, и он был отброшен. Прочитайте значение перед новой записью.
  guest_not_modbus_tcp: What it sent is not Modbus TCP. Choose that protocol in the guest, not RTU over TCP. || Получены данные не по протоколу Modbus TCP. Выберите в программе именно его, а не RTU поверх TCP.
  guest_too_many: All {limit} connections are in use. Let each guest use one connection. || Заняты все соединения ({limit}). Настройте каждую программу на одно соединение.

options:
  step:
    init:
      data:
        share_port: Share the line on TCP port || Общий доступ к линии — порт TCP
        share_host: Share on this address || Общий доступ — на каком адресе
        share_clients: Allowed guests || Кому разрешён доступ
        share_writes: Let guests write || Разрешить сторонним программам запись
      data_description:
        share_port: A SCADA or other software (a guest) can reach the instruments through Home Assistant by Modbus TCP. 0 turns this off; 5020 is a usual choice. || SCADA или другая сторонняя программа сможет обращаться к приборам через Home Assistant по Modbus TCP. 0 — выключено; обычно выбирают 5020.
        share_host: 127.0.0.1 serves only this computer, and 0.0.0.0 all of its networks. || 127.0.0.1 — только для этого компьютера, 0.0.0.0 — для всех его сетей.
        share_clients: Addresses or networks, such as 192.168.1.20, 10.0.5.0/24. Required unless you share on 127.0.0.1. Modbus has no passwords, so anyone at these addresses gets in. || Адреса или сети, например 192.168.1.20, 10.0.5.0/24. Обязательно для любого адреса, кроме 127.0.0.1. В Modbus нет паролей, поэтому доступ получит любой, кто подключится с этих адресов.
        share_writes: Any guest can then switch relays and change setpoints, within your limits and without a password. || Любая из них сможет без пароля переключать реле и менять уставки в заданных вами пределах.
  error:
    share_bad_host: The address to share on must be an IP address of this computer, such as 127.0.0.1 or 0.0.0.0. || Для общего доступа укажите IP-адрес этого компьютера, например 127.0.0.1 или 0.0.0.0.
    share_needs_clients: Modbus has no passwords. Fill in "Allowed guests", or share on 127.0.0.1. || В Modbus нет паролей. Заполните «Кому разрешён доступ» или укажите адрес 127.0.0.1.
    share_bad_client: "{client} is neither an IP address nor a network. Write it like 192.168.1.20 or 192.168.1.0/24. || {client} — не IP-адрес и не сеть. Укажите в виде 192.168.1.20 или 192.168.1.0/24."
    share_too_many_clients: Give at most {limit} allowed guests. A network, such as 192.168.1.0/24, counts as one. || Укажите не больше {limit} адресов. Сеть, например 192.168.1.0/24, считается за один.
    share_port_of_other_bus: The bus {bus} is shared on this port. Choose another. || На этом порту уже открыт доступ к шине {bus}. Выберите другой.

issues:
  share_port_taken:
    title: &not_shared "{name}: the line cannot be shared || {name}: не удаётся открыть общий доступ к линии"
    description: Another program uses TCP port {port} on {host}. Stop it, or choose another port in the bus's options. The instruments are read as usual. || Порт TCP {port} на {host} занят другой программой. Остановите её или выберите другой порт в параметрах шины. Приборы опрашиваются как обычно.
  share_cannot_listen:
    title: *not_shared
    description: Home Assistant cannot listen on {host}, port {port}. In the bus's options, give an address that this computer has, and a port from 1024 up. The instruments are read as usual. || Home Assistant не может открыть порт {port} на {host}. Укажите в параметрах шины адрес, который есть у этого компьютера, и порт от 1024. Приборы опрашиваются как обычно.
