"""Invented figures in layouts like those of SCADA, inverter and meter exports. Each December is 2,232 MWh."""

import numpy as np
import pandas as pd
import pytest

from tests.support.output import december, mwh

TENS, HALVES, HOURS, DAYS = map(december, ("10min", "30min", "h", "D"))


def text(head, columns, separator=",", foot=""):
    return (
        head
        + "\n"
        + pd.DataFrame(dict(enumerate(columns))).to_csv(index=False, header=False, sep=separator)
        + foot
    )


def counted(times, step):
    return 5_000_000 + step * np.arange(1, len(times) + 1)


LAYOUTS = {
    "turbine with a power curve": text(
        "Date/Time,LV ActivePower (kW),Wind Speed (m/s),Theoretical_Power_Curve (KWh),Wind Direction (°)",
        [TENS.strftime("%d %m %Y %H:%M"), 3000, 7.5, 3300, 250],
    ),
    "commented SCADA": text(
        "# Turbine: North 1\n# Time zone: UTC\n#\n# Date and time,Wind speed (m/s),Energy Export (kWh),"
        'Energy Export counter (kWh),Energy Import (kWh),Lost Production Total (kWh),Power (kW),"Power, Minimum (kW)",'
        "Virtual Production (kWh),Reactive Energy Export (kvarh)",
        [HOURS, 7.5, 3000, counted(HOURS, 3000), 1, 20, 3010, 900, 3100, 44],
    ),
    "turbines in rows, with an offset": text(
        "Wind_turbine_name;Date_time;P_avg (kW);P_min (kW);P_max (kW);P_std (kW);Ws_avg",
        [["R711", "R721"] * 744, HOURS.repeat(2).strftime("%Y-%m-%dT%H:%M:%S+03:00"), 1500, 900, 2000, 80, 7],
        ";",
    ),
    "plant data": text("time_utc,net_energy_kwh,availability_kwh,curtailment_kwh", [HOURS, 3000, 12, 5]),
    "inverters in rows": text(
        "DATE_TIME,PLANT_ID,SOURCE_KEY,DC_POWER_KW,AC_POWER_KW,DAILY_YIELD_KWH,TOTAL_YIELD_KWH",
        [
            HOURS.repeat(2).strftime("%d-%m-%Y %H:%M"),
            4135001,
            ["1BY6W", "zVJPv"] * 744,
            1600,
            1500,
            1500 * HOURS.repeat(2).hour,
            counted(HOURS, 1500).repeat(2),
        ],
    ),
    "portal with a total row": text(
        "Date/Time,Energy Produced (Wh)",
        [DAYS.strftime("%Y-%m-%d 00:00:00 +0300"), "72,000,000"],
        foot='Total,"2,232,000,000"',
    ),
    "units in a second row": text(
        "Date and time,Energy per inverter | Symo 20 (1),Energy per inverter | Symo 20 (2),"
        "Energy per inverter per kWp | Symo 20 (1),Total system\n[dd.MM.yyyy],[kWh],[kWh],[kWh/kWp],[kWh]",
        [DAYS.strftime("%d.%m.%Y"), 30_000, 42_000, 6.1, 72_000],
    ),
    "data logger": text(
        "sep=;\nVersion CSV1|Delimiter semicolon\n\n;SN: 2130;SN: 2130\n;Total yield;Day yield\n;Counter;Analog\n"
        "dd.MM.yyyy;kWh;kWh",
        [DAYS.strftime("%d.%m.%Y"), counted(DAYS, 72_000), 72_000],
        ";",
    ),
    "plant report": text(
        "Statistical Period,Total String Capacity (kWp),Global Irradiation (kWh/㎡),Theoretical Yield (kWh),"
        "PV Yield (kWh),Inverter Yield (kWh),Export (kWh),Import (kWh),Specific Energy (kWh/kWp),"
        "Loss Due to Export Limitation (kWh),Peak Power (kW),Revenue (₽)",
        [DAYS, 10_000, 4.2, 80_000, 74_000, 73_000, 72_000, 90, 7.2, 10, 9000, 150_000],
    ),
    "meter's power profile": text(
        "№;P+, кВт;P-, кВт;Q+, квар;Q-, квар;Время;Дата;Период, мин.",
        [
            range(1, 1489),
            "0,4",
            "3000,0",
            "1,2",
            "30,5",
            (HALVES + HALVES.freq).strftime("%H:%M"),
            (HALVES + HALVES.freq).strftime("%d.%m.%y"),
            30,
        ],
        ";",
    ),
    "meter's half-hours under two headings": text(
        "Отчёт АСКУЭ за декабрь 2022 г.\nВЭС Северная, 10 МВт\n\n"
        "Дата;Интервал;Активная энергия, кВт·ч;;Реактивная энергия, квар·ч;\n;;приём;отдача;приём;отдача",
        [
            HALVES.strftime("%d.%m.%Y"),
            HALVES.strftime("%H:%M-") + (HALVES + HALVES.freq).strftime("%H:%M"),
            2,
            "1 500,0",
            7,
            9,
        ],
        ";",
        "Итого;;2976;2 232 000;1;1",
    ),
    "hours down, days across": text(
        "Почасовая выработка, кВт·ч\nЧас;" + ";".join(DAYS.strftime("%d.%m.%Y")),
        [range(1, 25), *[3000] * 31],
        ";",
    ),
    "start and end of each period": text("Start,End,Generation (MWh)", [HOURS, HOURS + HOURS.freq, 3]),
    "year, month, day and hour apart": text(
        "Год;Месяц;День;Час;Генерация, МВт", [2022, 12, HOURS.day, HOURS.hour + 1, 3], ";"
    ),
    "feeders": text(
        "Дата;Точка учёта;Ед. изм.;Приём;Отдача",
        [DAYS.repeat(2).strftime("%d.%m.%Y"), ["яч. Север", "яч. Юг"] * 31, "кВт·ч", 40, 36_000],
        ";",
    ),
    "channels in rows": text(
        "Дата;Канал;Значение, кВт·ч",
        [DAYS.repeat(2).strftime("%d.%m.%Y"), ["A+", "А-"] * 31, [40, 72_000] * 31],
        ";",
    ),
    "days down, under the month's name": text(
        "Выработка за декабрь 2022 года\nЧисло;Выработка, МВт·ч", [DAYS.day, 72], ";", "Итого;2232"
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_it_is_read_with_no_option(read, layout):
    series = read(LAYOUTS[layout])
    assert (mwh(series), series.warnings) == (pytest.approx(2232), [])
