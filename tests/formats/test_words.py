"""Headers, titles and values are understood alike in all five languages."""

import re
import tomllib
from importlib.resources import files

import pytest

from distsched.formats import read
from distsched.formats.plant.sources import SPECS
from distsched.formats.plant.titles import title_of
from distsched.formats.tables.vocabulary import meaning

pytestmark = pytest.mark.filterwarnings("ignore::distsched.model.errors.DistschedWarning")

TABLES = {spec.name: spec for spec in SPECS}


def lists(name):
    """Each list of a file of words: its name, and all of its text."""
    words = tomllib.loads(
        (files("distsched.formats.tables") / f"words/{name}.toml").read_text("utf-8")
    )
    if "titles" in words:
        yield "titles", words.pop("titles") + words.pop("guessed_titles", "")
    columns, guesses = words.pop("columns", {}), words.pop("guesses", {})
    for column in columns | guesses:
        yield column, " ".join([*columns.get(column, []), guesses.get(column, "")])
    for heading in words.keys() - {"described", "gives_way", "status_codes"}:
        yield from words[heading].items()


@pytest.mark.parametrize("name", [*TABLES, "values", "unmodelled", "actuals", "schedule"])
def test_every_list_has_words_in_every_language(name):
    languages = {key: set(re.findall(r"\b(de|fr|es|ru): \w", text)) for key, text in lists(name)}
    assert languages == {key: {"de", "fr", "es", "ru"} for key in languages}
    assert len(languages) > 1


KINDS = """
operations.job: Order no. | Auftragsnummer | N° de commande | Número de pedido | № заказа
operations.job: Production order | Produktionsauftrag | Ordre de production | Orden de producción | Заказ на производство
operations.machine: Machine name | Maschinenbezeichnung | Nom de la machine | Nombre de la máquina | Наименование станка
operations.machine: Work center code | Arbeitsplatz-Nr. | Code poste de charge | Código de centro de trabajo | Код рабочего центра
operations.machine: Operation work center | Vorgangsarbeitsplatz | Poste de l'opération | Máquina de la operación | Станок операции
operations.duration: Expected duration | Erwartete Dauer | Durée attendue | Duración esperada | Ожидаемая длительность
operations.duration: Task_Duration | Vorgangsdauer | Durée de l'opération | Duración de la tarea | Длительность операции
operations.piece time: Cycle time | Zykluszeit | Temps de cycle | Tiempo de ciclo | Время цикла
operations.release: Release date | Freigabedatum | Date de lancement | Fecha de liberación | Дата запуска
operations.unit: Unit of measure | Maßeinheit | Unité de mesure | Unidad de medida | Единица измерения
operations.family: Product family | Produktfamilie | Famille de produits | Familia de productos | Семейство продуктов
operations.status: Job_Status | Auftragsstatus | Statut de la commande | Estado del pedido | Статус заказа
orders.due: Order due date | Auftragsliefertermin | Échéance de la commande | Fecha de entrega del pedido | Срок заказа
orders.quantity: Quantity to produce | Zu produzierende Menge | Quantité à produire | Cantidad a producir | Количество к производству
orders.weight: Tardiness weight | Verspätungsgewicht | Poids du retard | Peso del retraso | Вес запаздывания
machines.count: Machine count | Maschinenanzahl | Nombre de postes | Número de máquinas | Количество станков
machines.family: Current family | Aktuelle Familie | Famille actuelle | Familia actual | Текущее семейство
machines.mttr: Repair time | Reparaturzeit | Temps de réparation | Tiempo de reparación | Время ремонта
changeovers.from: From Setup | Von Familie | De la famille | De familia | С семейства
changeovers.to: to_sku | Nach Artikel | Vers le produit | A producto | На изделие
changeovers.duration: Changeover (min) | Umrüstung (min) | Changement (min) | Cambio (min) | Переналадка (мин)
changeovers.attribute: Attribute | Merkmal | Attribut | Atributo | Признак
operations.after: Blocked By | Blockiert durch | Bloqué par | Bloqueado por | Заблокировано
operations.send ahead: Send-Ahead Quantity | Weitergabemenge | Quantité de transfert | Cantidad a adelantar | Передаточная партия
operations.pause: Interruptible | Unterbrechbar | Préemptif | Interrumpible | Прерываемая
operations.needs: Tool no. | Werkzeugnummer | Nom de l'outil | Herramienta 2 | Оператор
orders.parent: Parent Job | Übergeordneter Auftrag | Origine | Orden padre | Источник
resources.skills: Skill 1 | Qualifikationen | Compétences | Habilidades | Навыки
"""  # noqa: E501


@pytest.mark.parametrize("kind", KINDS.strip().splitlines(), ids=lambda kind: kind.split(" |")[0])
def test_each_kind_of_header_is_known_in_every_language(kind):
    table, column, headers = re.split(r"\.|: ", kind, maxsplit=2)
    found = {header: list(TABLES[table].candidates([header])) for header in headers.split(" | ")}
    assert found == {header: [column] for header in found}


@pytest.mark.parametrize(
    "header", ["Machine_Status", "Order date", "Job sequence", "Order weight (kg)", "Job site"]
)
def test_a_known_word_beside_another_subject_is_no_column(header):
    assert TABLES["operations"].candidates([header]) == {}


def test_titles_and_statuses_of_erp_systems_are_known_in_every_language():
    orders = "Manufacturing orders, Fertigungsaufträge, Ordres de fabrication, Órdenes de fabricación, Заказы на производство"  # noqa: E501
    assert {title_of(title).table for title in orders.split(",")} == {"orders"}
    shipped = ["Shipped", "versandt", "expédié", "despachado", "отгружен"]
    assert {meaning("statuses", word) for word in shipped} == {"done"}


def test_a_guessed_header_loses_to_a_usual_one(file):
    path = file("job,machine,duration,Job_Status,status\nA,M,1,done,\nB,M,1,,done")
    assert read(path).jobs == ("A",)


def test_a_guessed_duration_is_named_where_it_adds_to_other_times(file):
    assert not read(file("job,machine,Operation Duration\nA,M,1")).notes
    (note,) = read(file("job,machine,Operation Duration,setup\nA,M,1,2")).notes
    assert 'column "Operation Duration" is read as the duration' in note


def test_a_guessed_column_that_cannot_be_used_is_left_out_even_if_its_kind_is_asked_for(file):
    path = file("job,machine,duration,Job Due Date\nA,M,1,soon")
    assert 'column "Job Due Date" is left out' in read(path, objective="tardiness").notes[0]


@pytest.mark.parametrize(
    ("capacity", "stations", "note"), [("2", 2, "is read as the count"), ("0", 1, "is left out")]
)
def test_erpnexts_job_capacity_counts_stations_if_it_can(capacity, stations, note, file, tmp_path):
    file("job,machine,duration\nA,Bench,30", "operations.csv")
    file(f"Workstation Name,Job Capacity\nBench,{capacity}", "workstations.csv")
    instance = read(tmp_path)
    assert instance.plant.machine("1", "Bench").stations == stations
    assert f'column "Job Capacity" {note}' in instance.notes[0]


def test_a_file_with_a_guessed_title_never_spoils_a_folder(file, tmp_path):
    file("job,machine,duration\nA,M,30", "operations.csv")
    file("who,phone\nAnn,12", "workstation.csv")
    assert "the plan leaves out the machines" in read(tmp_path).notes[0]
    file("machine,count\nM,2", "machines.csv")
    assert read(tmp_path).plant.machine("1", "M").stations == 2
    assert 'file "workstation.csv" is not read' in read(tmp_path).notes[0]


@pytest.mark.parametrize(
    "header",
    [
        "Job\tMachine\t\tProcessing route",
        "Auftrag\tMaschine\t\tBearbeitungsfolge",
        "Ordre\tMachine\t\tGamme de fabrication",
        "Trabajo\tMáquina\t\tRuta de proceso",
        "Задание\tСтанок\t\tМаршрут обработки",
    ],
)
def test_the_papers_table_is_read_in_every_language(header, file, operations):
    path = file(f"{header}\n\t1\t2\t\n1\t4\t7\t{{1, 2}}\n2\t6\t5\t{{2, 1}}")
    assert operations(path) == [("1", "1", 4), ("1", "2", 7), ("2", "2", 5), ("2", "1", 6)]


@pytest.mark.parametrize("header", ["Production Capacity (pcs/h)", "Job Capacity [h]"])
def test_a_capacity_with_a_unit_counts_no_stations(header):
    assert TABLES["machines"].candidates([header]) == {}


def test_a_file_with_a_guessed_title_is_named_and_can_be_left_out(file, tmp_path):
    file("job,machine,duration (h)\nA,M,3", "operations.csv")
    file("from,to\n2027-05-03,2027-05-14", "holiday.csv")
    (note,) = read(tmp_path, start="2027-05-03").notes
    assert "holiday.csv is read as the closures. --table closures=none" in note
    assert not read(tmp_path, start="2027-05-03", tables={"closures": "none"}).plant.closures
