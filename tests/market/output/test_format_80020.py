"""The meter format 80020, as files or a folder."""

import pytest

import rumodel
from tests.support.output import asked, told
from tests.support.plants import CASES

FEEDER = {"Ячейка 1": 1400}
MONTH = 28 * 48 * 1400


def message(day, points=FEEDER, sent="060000", status=""):
    """A day of February 2025. Each point takes 5 kWh, and sends its own figure, in every half-hour."""
    edges = [f"{half // 2 % 24:02}{30 * (half % 2):02}" for half in range(49)]

    def channel(code, kwh):
        periods = (
            f'<period start="{edges[at]}" end="{edges[at + 1]}"><value{status}>{kwh}</value></period>'
            for at in range(48)
        )
        return f'<measuringchannel code="{code}">{"".join(periods)}</measuringchannel>'

    body = "".join(
        f'<measuringpoint code="{code}" name="{name}">{channel("01", 5)}{channel("02", kwh)}</measuringpoint>'
        for code, (name, kwh) in enumerate(points.items())
    )
    return (
        '<?xml version="1.0" encoding="windows-1251"?><message class="80020" version="2"><datetime>'
        f"<timestamp>20250301{sent}</timestamp><day>202502{day:02}</day></datetime><area>{body}</area></message>"
    ).encode("cp1251")


def folder_of(tmp_path, points=FEEDER):
    for day in range(1, 29):
        (tmp_path / f"80020_202502{day:02}.xml").write_bytes(message(day, points))
    return tmp_path


def read(source, **options):
    return rumodel.read_series(source, "output", capacity_mw=10, **options)


def test_a_folder_and_its_files_give_what_was_sent_to_the_grid(tmp_path):
    folder = folder_of(tmp_path)
    for source in (folder, sorted(folder.iterdir(), reverse=True)):
        assert (read(source).to_dict()["monthly"], read(source).warnings) == ({"2025-02": MONTH}, [])


def test_a_project_takes_a_folder_and_does_not_name_it(tmp_path):
    project = rumodel.load(CASES / "output" / "wind.toml", generation=folder_of(tmp_path))
    assert project.metered_output == {2025: MONTH}
    assert tmp_path.name not in project.metering.model_dump_json()


def test_a_later_message_replaces_the_days_first(tmp_path):
    (folder_of(tmp_path) / "0_again.xml").write_bytes(message(3, {"Ячейка 1": 1000}, sent="070000"))
    assert read(tmp_path).monthly.tolist() == [MONTH - 48 * 400]


def test_figures_that_are_not_fit_for_settlement_are_a_gap(tmp_path):
    (folder_of(tmp_path) / "80020_20250203.xml").write_bytes(
        message(3, {"Ячейка 1": 0}, status=' status="1"')
    )
    assert (read(tmp_path).monthly.tolist(), len(told(read(tmp_path), "gaps_filled", "2025-02-03"))) == (
        [MONTH],
        1,
    )


def test_several_points_that_send_are_a_question(tmp_path):
    folder = folder_of(tmp_path, {"Север": 1000, "Юг": 400, "ТСН": 0})
    code, options = asked(read, folder)
    assert code == "which_series"
    assert [read(folder, **option).monthly.sum() / 1344 for option in options] == pytest.approx(
        [1400, 1000, 400]
    )


@pytest.mark.parametrize(
    "content",
    [
        message(3)[:900],
        message(30),
        message(3, {"Ячейка 1": "many"}),
        message(3).replace(b' start="0030"', b""),
        message(3).replace(b"?>", b'?><!DOCTYPE message [<!ENTITY a "a">]>'),
        b"<other/>",
    ],
    ids=["cut short", "no such day", "no number", "no start", "entities", "another format"],
)
def test_a_damaged_file_is_named(tmp_path, content):
    (folder_of(tmp_path) / "bad.xml").write_bytes(content)
    with pytest.raises(rumodel.InputError) as refused:
        read(tmp_path)
    assert [(one.code, one.place) for one in refused.value.messages] == [
        ("not_80020", (str(tmp_path / "bad.xml"),))
    ]


def test_a_folder_with_no_such_files_is_refused(tmp_path):
    assert asked(read, tmp_path)[0] == "no_meter_files"
