import pytest

from rumodel.sheets.number_formats import misleads

RUBLES, MILLIONS, RATIO, DATE = "#,##0", "#,##0.0,,", "0.00", "yyyy-mm-dd"
ACCOUNTING = r'_-* #,##0.00\ "₽"_-;\-* #,##0.00\ "₽"_-;_-* "-"??\ "₽"_-;_-@_-'


@pytest.mark.parametrize(
    ("written", "found", "value"),
    [
        (RUBLES, r'#,##0\ "₽"', 95_000.0),
        (RUBLES, "#,##0.00 [$₽-419];[Red]-#,##0.00 [$₽-419]", -95_000.0),
        (RUBLES, '#,##0 "руб./кВт"', 95_000.0),
        *((RUBLES, ACCOUNTING, value) for value in (95_000.0, -5.0, 0.0, "n/a")),
        (RUBLES, "#,##0;(#,##0)", -95_000.0),
        (RUBLES, '0.0,, "млн руб."', 4.2e9),
        (MILLIONS, '#,##0,,"m"', 4.2e9),
        (RATIO, '0.00"x"', 1.27),
        (RATIO, r"0.000\×", 1.27),
        (RATIO, "General", 1.27),
        (DATE, "[$-419]d mmmm yyyy;@", 46_387.0),
        (DATE, r'dd\.mm\.yyyy "г."', 46_387.0),
        ("General", "0.00", "Covenant breached"),
        ("General", "@", "Covenant breached"),
        (None, MILLIONS, 4.2e9),
    ],
)
def test_a_format_that_only_dresses_a_value(written, found, value):
    assert not misleads(written, found, value)


@pytest.mark.parametrize(
    ("written", "found", "value"),
    [
        (RUBLES, "#,##0,", 95_000.0),
        (RUBLES, '#,##0 "млн руб."', 95_000.0),
        (RUBLES, '#,##0"k"', 95_000.0),
        (RUBLES, "[$$-409]#,##0", 95_000.0),
        (RUBLES, '#,##0"0"', 95_000.0),
        (RUBLES, "#,##0;#,##0", -95_000.0),
        (RUBLES, "-#,##0", 95_000.0),
        (RUBLES, "[White]#,##0", 95_000.0),
        (RUBLES, '0,,, "bn"', 1.4e9),
        (RUBLES, '0;0;"5"', 0.0),
        (MILLIONS, RUBLES, 4.2e9),
        (MILLIONS, '#,##0.0,, "bn"', 4.2e9),
        (RATIO, "0", 1.27),
        (RATIO, '[<1.2]"1.30";0.00', 1.27),
        (RATIO, '0.00" no breach"', 1.17),
        (RATIO, "0.00%", 1.27),
        (DATE, "yyyy", 46_387.0),
        (DATE, 'dd.mm."2027"', 46_387.0),
        *((written, ";;;", value) for written in (RATIO, None) for value in (1.27, "Covenant breached")),
        ("General", '0;0;0;"No alerts"', "Covenant breached"),
        ("General", '"Not: "@', "Covenant breached"),
        (None, '"1.45"', 1.27),
    ],
)
def test_a_format_that_hides_or_rewords_a_value(written, found, value):
    assert misleads(written, found, value)
