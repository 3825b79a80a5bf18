"""Any valid shop survives a round trip, and any damaged file gives a shop or a clear error."""

import json
import zipfile
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from core.formats.files import load, load_project, save
from core.formats.importer import import_files
from core.model.instance import (
    DAYS,
    Actual,
    Instance,
    Job,
    Machine,
    Operation,
    Part,
    Pin,
    Shift,
    Tool,
    Transport,
    Worker,
)
from core.model.problems import InputError
from core.model.validation import validate
from tests.support.imports import FIXTURES, PLANNER_FILES, text_file, zipped

EXAMPLES = settings(
    max_examples=100, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
TRICKY = [
    "Job",
    "job",
    "Total",
    "Time",
    "From",
    "To",
    "1",
    "01",
    "0",
    "-",
    "x",
    "*",
    "all",
    "none",
    "a, b",
    "M1/M2",
    "=A1",
    "'1",
    '"a"',
    " a",
    "a\nb",
    "_x000D_",
    "<r>a</r>",
    "车床",
    "#N/A",
    "2027-01-11",
    "TRUE",
    "fjsp-workbook",
]
names = st.sampled_from(TRICKY) | st.text(st.characters(codec="utf-8"), min_size=1, max_size=6).filter(
    str.strip
)
times = st.integers(0, 10**7).map(lambda ticks: ticks / 1000) | st.sampled_from([0, 999, 46400])
dates = st.datetimes(datetime(2020, 1, 1), datetime(2040, 1, 1)).map(
    lambda at: at.replace(microsecond=0)
) | st.just(datetime(2027, 1, 12))
extras = st.just({}) | st.fixed_dictionaries({"x-note": names | st.integers(0, 9) | st.none()})
clock = st.builds("{:02}:{:02}".format, st.integers(0, 23), st.integers(0, 59))


@st.composite
def shops(draw):
    def some(strategy, least=0, most=3, **options):
        return draw(st.lists(strategy, min_size=least, max_size=most, **options))

    def maybe(strategy):
        return draw(st.none() | strategy)

    start, places, families = maybe(dates), some(names, 1, 4, unique=True), st.sampled_from(some(names, 1))
    moments = times | times.map(lambda time: -time) | (dates if start else st.nothing())
    machines = places[: draw(st.integers(1, len(places)))]
    shifts = st.builds(
        Shift,
        st.lists(st.sampled_from(DAYS), min_size=1, max_size=3),
        clock,
        clock | st.just("24:00"),
        extra=extras,
    )
    stops = st.tuples(times, times).map(sorted) | (
        st.tuples(dates, dates).map(sorted) if start else st.nothing()
    )
    setups = st.just({}) | st.dictionaries(families, st.dictionaries(families, times, max_size=2), max_size=2)
    shop = [
        Machine(
            name,
            shifts=some(shifts, 0, 2) if start else (),
            downtime=some(stops, 0, 2),
            setups=draw(setups),
            set_up_for=maybe(families),
            extra=draw(extras),
        )
        for name in machines
    ]

    def operation(begun=False):
        choices = draw(st.dictionaries(st.sampled_from(machines), times, min_size=1))
        pin = maybe(st.builds(Pin, st.sampled_from(list(choices)), st.none() | times))
        actual = Actual(min(choices), 1, maybe(st.just(2))) if begun else None
        return Operation(
            choices,
            name=maybe(names) or "",
            fixed=maybe(times) or 0,
            pin=pin,
            actual=actual,
            extra=draw(extras),
        )

    parts = [Part(name, [operation()], family=maybe(families)) for name in some(names, 0, 2, unique=True)]

    def job(name):
        part = maybe(st.sampled_from(parts)) if parts else None
        steps = (
            part.operations if part and draw(st.booleans()) else [operation(draw(st.booleans())), operation()]
        )
        family = draw(families) if any(machine.setups for machine in shop) else maybe(families | st.just(""))
        order = {
            "quantity": draw(st.integers(1, 9)),
            "release": draw(moments),
            "due": maybe(moments),
            "weight": draw(times),
        }
        return Job(
            name,
            steps,
            part=part and part.name,
            family=family,
            cancelled=draw(st.booleans()),
            extra=draw(extras),
            **order,
        )

    station, size = maybe(st.sampled_from(places)), len(places)
    transport = Transport(
        places,
        [some(times, size, size) for _ in places],
        station=station,
        return_to_station=bool(station) and draw(st.booleans()),
        vehicles=maybe(st.integers(1, 9)),
        positions={places[0]: (1.2345, -2)},
    )
    return Instance(
        shop,
        [job(name) for name in some(names, 1, unique=True)],
        name=maybe(names) or "",
        time_unit=draw(st.sampled_from(["s", "min", "h"])),
        start=start,
        transport=maybe(st.just(transport)),
        parts=parts,
        now=5,
        extra=draw(extras),
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(EXAMPLES, max_examples=50)
@given(shops().filter(lambda shop: not validate(shop)))
def test_a_valid_shop_survives_json_and_the_workbook(folder, shop):
    for name in ("shop.json", "shop.xlsx"):
        save(shop, folder / name)
        assert load(folder / name) == shop


@st.composite
def plants(draw):
    """A shop with the keys of version 2 spread over it."""
    shop = draw(shops().filter(lambda shop: not validate(shop)))

    def maybe(strategy, otherwise=None):
        return draw(st.just(otherwise) | strategy)

    def some(pool, most=2):
        return draw(st.lists(st.sampled_from(pool), max_size=most, unique=True)) if pool else []

    spans = st.lists(st.tuples(times, times).map(sorted), max_size=2)
    taken = {machine.name for machine in shop.machines} | set(shop.transport.places if shop.transport else ())
    centres = draw(st.lists(names.filter(lambda name: name not in taken), min_size=1, max_size=2))
    machines = [
        replace(
            machine,
            centre=maybe(st.sampled_from(centres)),
            unlimited=not machine.setups and draw(st.booleans()),
            tending=draw(st.sampled_from(["all", "fixed"])),
            overtime=draw(spans),
        )
        for machine in shop.machines
    ]
    staffed = [machine for machine in machines if not machine.unlimited]
    workers = [
        Worker(
            name,
            [m.name for m in staffed],
            shifts=staffed[0].shifts,
            downtime=draw(spans),
            extra=draw(extras),
        )
        for name in (draw(st.lists(names, max_size=2, unique=True)) if staffed else ())
    ]
    tools = [
        Tool(name, count=draw(st.integers(1, 3))) for name in draw(st.lists(names, max_size=2, unique=True))
    ]

    def operation(step, position, earlier=(), quantity=1):
        able = [machine for machine in machines if machine.name in step.times]
        places = [*step.times, *some(sorted({machine.centre for machine in able} - {None}))]
        tended = [machine.name for machine in able if machine in staffed and machine.tending == "all"]
        return replace(
            step,
            times={place: draw(times) for place in places},
            fixed_by_machine={
                place: draw(times) for place in some([*places, *filter(None, [able[0].centre])])
            },
            per=draw(st.sampled_from([1, 1, 7, 100])),
            wait=maybe(times, 0),
            after=some(earlier),
            by_worker={
                machine: {workers[0].name: draw(times)} for machine in some(tended if workers else [])
            },
            tool=maybe(st.sampled_from(tools).map(lambda tool: tool.name)) if tools else None,
            pieces_done=0 if step.actual else draw(st.integers(0, quantity - 1)),
            number=maybe(names.map(lambda name: f"{name}{position}") | st.just(f"0{position}0"), ""),
        )

    jobs = []
    for job in shop.jobs:
        earlier = [] if any(step.actual for step in job.operations) else [other.name for other in jobs]
        steps = [operation(step, at, earlier, job.quantity) for at, step in enumerate(job.operations)]
        texts = {"customer": maybe(names, ""), "details": draw(st.dictionaries(names, names, max_size=2))}
        jobs.append(replace(job, operations=steps, after=some(earlier), lot_of=maybe(names), **texts))
    parts = [replace(part, operations=[operation(part.operations[0], 0)]) for part in shop.parts]
    transport = shop.transport and replace(shop.transport, handling=maybe(times, 0))
    return replace(
        shop, machines=machines, jobs=jobs, parts=parts, workers=workers, tools=tools, transport=transport
    )


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(EXAMPLES, max_examples=20)
@given(plants().filter(lambda shop: not validate(shop)))
def test_a_plant_survives_the_workbook(folder, shop):
    save(shop, folder / "plant.xlsx")
    assert load(folder / "plant.xlsx") == shop


def assert_shop_or_error(path, into=None):
    reading = import_files([path], into=into)
    assert str(reading.error) if reading.error else not validate(reading.instance)
    reading.statements()


def damage(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randint(0, len(data)), chance.randint(0, len(data))
        insert = chance.choice(
            [b"", b"\n", b",", b'"', b"-", b"9" * 12, bytes([chance.randrange(256)]), data[other : other + 9]]
        )
        data[at : at + chance.choice([0, 1, 1, 1, 7, len(data)])] = insert
    return bytes(data)


@settings(EXAMPLES, max_examples=400)
@given(
    st.sampled_from(sorted([*PLANNER_FILES.glob("*-*"), *FIXTURES.iterdir()])),
    st.randoms(use_true_random=True),
)
def test_damaged_bytes(folder, source, chance):
    data = source.read_bytes()
    if data.startswith(b"PK") and chance.random() < 0.8:
        with zipfile.ZipFile(source) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(
            [name for name in members if "sheet" in name or "content" in name or "Strings" in name]
        )
        data = zipped(members | {name: damage(members[name], chance)})
    else:
        data = damage(data, chance)
    (folder / source.name).write_bytes(data)
    assert_shop_or_error(folder / source.name)


WORDS = [
    "",
    "",
    "",
    "Job",
    "Part",
    "Op",
    "Step",
    "Machine",
    "Time",
    "From",
    "To",
    "Days",
    "Due",
    "Qty",
    "Setup",
    "Family",
    "Start",
    "Station",
    "Shifts",
    "M1",
    "M2",
    "LU",
    "J1",
    "J2",
    "O11",
    "O12",
    "1",
    "2",
    "0",
    "999",
    "-",
    "1,5",
    "1.500",
    "M1/M2",
    "3/4",
    "06:00",
    "Mon",
    "2027-01-12",
    "1/2/27",
    "1e999",
    "²",
    "Total",
]


@settings(EXAMPLES, max_examples=400)
@given(st.randoms(use_true_random=True))
def test_any_grid_of_likely_words(folder, chance):
    width = chance.randint(1, 6)
    rows = [chance.choices(WORDS[:21], k=width)]
    rows += [
        chance.choices(chance.choice([WORDS, WORDS[19:], WORDS[19:31], [""]]), k=width)
        for _ in range(chance.randint(0, 5))
    ]
    path = text_file(folder, "".join(";".join(row) + "\n" for row in rows))
    assert_shop_or_error(path, chance.choice([None, load(PLANNER_FILES / "shop.json")]))


@settings(EXAMPLES, max_examples=400)
@given(st.randoms(use_true_random=True))
def test_a_project_with_any_value_replaced(folder, chance):
    document = json.loads((FIXTURES / "version-1.json").read_bytes())
    slots, owners = [], [document]
    for owner in owners:
        for key in list(owner) if isinstance(owner, dict) else range(len(owner)):
            slots.append((owner, key))
            owners += [owner[key]] * isinstance(owner[key], dict | list)
    owner, key = chance.choice(slots)
    owner[key] = chance.choice(
        [
            None,
            True,
            -1,
            0,
            7,
            2.5,
            1e308,
            10**400,
            float("nan"),
            "",
            "Mill",
            "0001-01-01",
            [],
            [[]],
            {},
            {"a": 1},
        ]
    )
    (folder / "project.json").write_text(json.dumps(document))
    with suppress(InputError):
        assert not validate(load_project(folder / "project.json")[0].instance)
