calibration: Calibration || Калибровка
wizard_prepare: 1. Prepare || 1. Начало
wizard_measure: 2. Measure || 2. Замер
wizard_apply: 3. Write || 3. Запись
wizard_finish: 4. Put back || 4. Возврат
channel: Channel || Канал
prepare_text: Have the standard solutions and rinsing water at hand. Start here before you take the sensor out. Its readings are then unknown in Home Assistant until you finish, but the instrument's own relays and current outputs go on acting on them. || Приготовьте растворы и воду для промывки. Начните калибровку до того, как вынете датчик. До её завершения Home Assistant не будет показывать его значения, но реле и токовые выходы прибора продолжат работать по сигналу датчика.
start_calibration: Start the calibration || Начать калибровку
first_standard_text: Rinse the sensor and put it into the standard solution. Then give the value from its label. || Промойте датчик и опустите его в раствор. Затем укажите значение с этикетки.
next_standard_text: For the slope, rinse the sensor and put it into a second solution, at least 2 pH away. || Чтобы определить крутизну, промойте датчик и опустите его во второй раствор, отличающийся не менее чем на 2 pH.
usual_standards: Usual solutions || Обычные растворы
standard: Value on the label, {unit} || Значение на этикетке, {unit}
take_point: Measure || Измерить
settling: Waiting for the signal to settle… || Ожидание стабилизации сигнала…
settling_text: It must stay steady for 30 seconds. Keep this page open. || Сигнал должен оставаться ровным 30 секунд. Не закрывайте страницу.
point_taken: Point {number} is taken. In {value}, the instrument showed {shown}. || Точка {number} снята. В растворе {value} прибор показал {shown}.
instrument_shows: The instrument shows || Прибор показывает
temperature: Temperature || Температура
no_signal: No signal yet. If this stays, check the sensor, its cable and the instrument's faults. || Сигнала пока нет. Если он не появится, проверьте датчик, его кабель и неисправности прибора.
would_write: The result || Результат
offset_only: You can leave the sensor in this buffer and write now, without a second one. Only the offset is then corrected, and the slope is not checked. || Можно оставить датчик в этом растворе и записать сейчас, без второго раствора. Тогда исправится только смещение, а крутизна проверена не будет.
slope_not_measured: The slope was not measured. || Крутизна не измерялась.
health_good: Sensor is good || Датчик в норме
health_fair: Sensor is ageing || Датчик стареет
health_worn: Sensor is worn || Датчик изношен
apply_text: Leave the sensor in the solution, since the result is checked there. A backup is saved first. || Оставьте датчик в растворе, результат проверяется в нём. Перед записью сохраняется резервная копия.
apply_calibration: Write to the instrument || Записать в прибор
start_again: Start again || Начать заново
give_up: End without writing || Завершить без записи
give_up_text: Put the sensor back into the process first, because its readings show again at once. The points taken so far are dropped. || Сначала верните датчик в процесс, так как показания появятся сразу. Снятые точки будут отброшены.
applied_text: The calibration is written, and the instrument now shows the solution's value. || Калибровка записана, прибор показывает значение раствора.
finish_text: Rinse the sensor, put it back into the process, and give it a minute to settle. Its readings show again when you press the button. || Промойте датчик, верните его в процесс и подождите минуту. Показания появятся, когда вы нажмёте кнопку.
sensor_is_back: The sensor is back || Датчик на месте
sensor_history: The sensor's history || История датчика
no_calibrations: It has not been calibrated from here yet. || Калибровок через Home Assistant ещё не было.
standards_used: "Solutions: {standards}. || Растворы: {standards}."
