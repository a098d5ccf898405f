"""The words of shifts, closures, factories and dates are understood in all five languages."""

import re

import pytest

from distsched.formats.plant.rules.calendar.grid import mark
from distsched.formats.plant.titles import title_of
from distsched.formats.tables.weekdays import LANGUAGES, weekdays
from tests.formats.test_words import TABLES, lists

HEADERS = """
shifts.days: Day of week | Wochentag | Jour de la semaine | Día de la semana | День недели
shifts.from: Start time | Startzeit | Heure de début | Hora de inicio | Время начала
shifts.to: Shift end | Schichtende | Fin de poste | Fin del turno | Конец смены
shifts.hours: Working hours | Arbeitszeit | Heures de travail | Horas de trabajo | Часы работы
shifts.break: Break min | Pause min | Pause (min) | Descanso en minutos | Перерыв, мин
shifts.break from: Break start | Pausenbeginn | Début de pause | Inicio descanso | Начало перерыва
shifts.valid from: Start date | Startdatum | Date de début | Fecha de inicio | Дата начала
shifts.valid to: Valid until | Gültig bis | Valable jusqu'au | Válido hasta | Действует до
shifts.enabled: Active | Aktiv | Actif | Activo | Активна
closures.date: Holiday date | Feiertagsdatum | Date du jour férié | Fecha | Дата праздника
closures.to: End time | Endzeit | Heure de fin | Hora de fin | Время окончания
closures.end date: End date | Enddatum | Date de fin | Fecha de fin | Дата окончания
factories.time zone: Zone | Zeitzone | Fuseau | Huso | Пояс
"""
DAYS = {
    "0": "Mondays | montags | lundis | lunes | по понедельникам",
    "01234": "working days | Arbeitstage | jours ouvrés | días laborables | рабочие дни",
    "56": "weekends | Wochenenden | week-ends | fines de semana | по выходным",
    "0123456": "every day | jeden Tag | chaque jour | cada día | каждый день",
}


@pytest.mark.parametrize("name", ["shifts", "closures", "factories", "calendar"])
def test_every_list_has_words_in_every_language(name):
    texts = {key: text for key, text in lists(name) if not re.fullmatch(r"days\d+", key)}
    languages = {key: set(re.findall(r"\b(de|fr|es|ru): \w", text)) for key, text in texts.items()}
    assert languages == {key: {"de", "fr", "es", "ru"} for key in languages}
    assert len(languages) > 1


def test_every_language_names_the_same_days_and_groups_of_days():
    keys = [key for key, _ in lists("calendar") if key.startswith("days")]
    assert {keys.count(key) for key in keys} == {len(LANGUAGES)}


@pytest.mark.parametrize("kind", HEADERS.strip().splitlines(), ids=lambda kind: kind.split(":")[0])
def test_each_kind_of_header_is_known_in_every_language(kind):
    table, column, headers = re.split(r"\.|: ", kind, maxsplit=2)
    found = {header: list(TABLES[table].candidates([header])) for header in headers.split(" | ")}
    assert found == {header: [column] for header in found}


@pytest.mark.parametrize("days", DAYS)
def test_each_way_to_name_days_is_known_in_every_language(days):
    for text in DAYS[days].split(" | "):
        assert weekdays([text]) == {text: frozenset(map(int, days))}


def test_ticks_days_off_and_titles_are_known_in_every_language():
    assert set(map(mark, ["TRUE", "WAHR", "VRAI", "VERDADERO", "ИСТИНА"])) == {"yes"}
    assert set(map(mark, ["closed", "geschlossen", "fermé", "cerrado", "закрыто"])) == {"no"}
    titles = "Holiday List, Feiertagsliste, Jours fériés, Lista de festivos, Список праздников"
    assert {title_of(title).table for title in titles.split(",")} == {"closures"}
