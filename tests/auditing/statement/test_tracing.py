import pytest

import rumodel
from tests.support.consultant import consultant_figures, write_statement

STAGES = list(dict.fromkeys(line for line, _ in consultant_figures()))


def verdicts(audit):
    return {(row["line"], row["year"]): row["verdict"] for row in audit.to_dict()["differences"]}


@pytest.mark.parametrize("digits", [12, 4, 2])
def test_a_correct_statement_agrees_however_it_is_rounded(wind, tmp_path, digits):
    figures = consultant_figures()
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", figures, digits), tolerance=0)
    assert audit.ok
    assert len(audit.figures) == len(figures)


@pytest.mark.parametrize("digits", [12, 4])
@pytest.mark.parametrize("line", STAGES)
@pytest.mark.sweep(keep=8)
def test_a_fault_in_one_year_is_traced_to_its_stage(wind, tmp_path, line, digits):
    year = 2021 if (line, 2021) in consultant_figures() else None
    figures = consultant_figures(line, [year], 0.9)
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", figures, digits))
    assert {cell: verdict for cell, verdict in verdicts(audit).items() if verdict != "follows"} == {
        (line, year): "first"
    }
    cause = f"{line}[{year}]" if year else line
    assert all(causes in ([], [cause]) for causes in audit.differences["causes"])


@pytest.mark.parametrize("line", STAGES)
@pytest.mark.sweep(keep=8)
def test_a_fault_in_every_year_is_traced_to_its_stage(wind, tmp_path, line):
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", consultant_figures(line, None, 1.04), 5))
    assert audit.to_dict()["first"]["line"] == line
    assert {name for (name, _), verdict in verdicts(audit).items() if verdict != "follows"} == {line}


def test_a_fault_is_followed_through_lines_that_the_statement_leaves_out(wind, tmp_path):
    figures = consultant_figures("base_rate", None, 1.3)
    kept = {cell: value for cell, value in figures.items() if cell[0] in ("base_rate", "capacity.npv")}
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", kept, 3))
    assert verdicts(audit)["capacity.npv", None] == "follows"


def test_the_rounding_of_an_upstream_figure_is_allowed_for(check):
    # A share of 0.705 is typed as 70%; the price, 975.92 x 0.7049 / 0.7809, is 0.7% above what 70% gives.
    statement = "line,year,value\nexpense_share,2017,{}\ncapacity_price,2017,880.9"
    assert verdicts(check(statement.format("70%")))["capacity_price", 2017] == "follows"
    assert verdicts(check(statement.format("70.00%")))["capacity_price", 2017] == "further"


def test_two_separate_faults_are_both_named(check):
    audit = check("line,year,value\ncapacity_price,2017,1100\nopex_norm,2017,180\ngeneration,2020,20000000")
    assert verdicts(audit) == {
        ("opex_norm", 2017): "first",
        ("generation", 2020): "first",
        ("capacity_price", 2017): "further",
    }
    assert "capacity_price[2017]" in audit.conclusions[-1]


def test_a_slip_that_was_not_carried_on_stands_alone(wind, tmp_path):
    figures = consultant_figures()
    figures["expense_share", 2019] *= 0.8
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", figures))
    assert verdicts(audit) == {("expense_share", 2019): "first"}


def test_differences_within_tolerance_may_add_up_in_the_npv(wind, tmp_path):
    figures = consultant_figures("capacity_price", None, 1.003)
    kept = {cell: value for cell, value in figures.items() if cell[0] in ("capacity_price", "capacity.npv")}
    audit = rumodel.audit(wind, write_statement(tmp_path / "s.csv", kept))
    assert verdicts(audit) == {("capacity.npv", None): "accumulated"}
    assert audit.differences["causes"][0][0] == "capacity_price[2017]"


def test_a_whole_load_coefficient_is_not_taken_as_rounded(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("line,year,value\nload_coefficient,2018,1\n")
    audit = rumodel.audit(rumodel.load("wind", {"project.capacity_factor": 0.2}), path)
    assert audit.differences[["stated", "model"]].to_numpy().tolist() == [[1, 0.8]]


@pytest.mark.parametrize(
    ("typed", "tolerance", "agrees"),
    # The price is 975.92, so 0.4% allows 979.82, and the last digit's rounding on top.
    # 980.80 is within 0.5%, but is just what the own-needs coefficient would make of it.
    [("979.82", "0.4%", True), ("979.84", "0.4%", False), ("980", "0.4%", True), ("982", "0.5%", False),
     ("980.80", "0.5%", False),
     ("976", 0, True), ("976.0", 0, False), ("9.8E+02", 0, True), ("995", 0.02, True)],
)  # fmt: skip
def test_tolerance_and_rounding(check, typed, tolerance, agrees):
    assert check(f"line,year,value\ncapacity_price,2017,{typed}", tolerance=tolerance).ok is agrees


def test_a_figure_that_the_model_lacks_is_a_difference(tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("line,value\nDPP,16\nIRR,13.5%\n")
    audit = rumodel.audit(rumodel.load("wind", {"project.localization_met": False}), path)
    assert {row["line"]: row["model"] for row in audit.to_dict()["differences"]}["capacity.dpp"] is None


@pytest.mark.parametrize("wrong", ["remaining_principal", "principal_payment", "price_component"])
def test_a_price_built_on_the_principal_is_traced_through_it(check, wrong):
    right = consultant_figures()
    share, rate = right["expense_share", 2019], right["rate_of_return", 2018]
    figures = {}

    def put(line, value):
        figures[line] = value * (1.2 if line == wrong else 1)
        return figures[line]

    principal = put("remaining_principal", share * right["balance", 2019])
    payment = put("principal_payment", principal * rate / ((1 + rate) ** 13 - 1))
    component = put(
        "price_component", (principal * rate / 0.8 + payment) / 12 + share * right["opex_norm", 2019]
    )
    put("capacity_price", 1.005 * (component + share * right["price_property_tax", 2019] / 12))
    audit = check("\n".join(["line,2019", *(f"{line},{value:.2f}" for line, value in figures.items())]))
    later = list(figures)[list(figures).index(wrong) + 1 :]
    assert verdicts(audit) == {(wrong, 2019): "first"} | {(line, 2019): "follows" for line in later}


def test_an_npv_follows_from_wrongly_discounted_flows(check):
    flows = {
        year: value for (line, year), value in consultant_figures().items() if line == "capacity.cash_flow"
    }
    discounted = {year: flow / 1.12444 ** (year - 2014) for year, flow in flows.items()}
    rows = [f"discounted_cash_flow,{year},{value:.0f}" for year, value in discounted.items()]
    audit = check("\n".join(["line,year,value", *rows, f"npv,,{sum(discounted.values()):.0f}"]))
    assert audit.first.figure.name == "capacity.discounted_cash_flow[2015]"
    assert verdicts(audit)["capacity.npv", None] == "follows"


def test_a_roughly_typed_figure_is_flagged_and_named_as_the_cause(check):
    # A yield of 10% for the model's 8.54% gives 1.12 x 1.10 / 1.085 - 1 = 13.55%.
    audit = check(
        "line,year,value\nbase_rate,2016,0.1\nrate_of_return,2016,0.1355\napplied_return,2017,0.1355"
    )
    assert "base_rate[2016]" in audit.warnings[0]
    assert audit.differences[["verdict", "causes"]].to_numpy().tolist() == [
        ["accumulated", ["base_rate[2016]"]],
        ["follows", ["rate_of_return[2016]"]],
    ]
