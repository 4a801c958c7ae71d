"""States that are no error, but that a reader must notice. Unlike warnings, they stay live in the workbook."""

from rumodel.core.language import Text
from rumodel.formula import Line, absolute, any_of, total
from rumodel.model import capacity_price, given, operations, timing
from rumodel.model.constants import check_tolerance


def define_alerts(npv_gap: Line) -> list[Line]:
    moved = [absolute(multiplier - 1) > 0 for multiplier in given.multipliers.values()]
    return [
        timing.flag(
            "alert.bid_capped",
            Text("The limit cuts the bid", "Заявка урезана до предельной величины"),
            lambda: capacity_price.asked_bid > capacity_price.bid,
        ),
        timing.flag(
            "alert.load_reduced",
            Text("Low output cuts a payment", "Плата снижена из-за низкой выработки"),
            lambda: total(capacity_price.load_coefficient) < total(timing.in_contract),
        ),
        timing.flag(
            "alert.premium_unmatched",
            Text("The schemes' NPVs differ", "ЧДД двух схем различаются"),
            lambda: absolute(npv_gap) > check_tolerance * operations.total_capex,
        ),
        timing.flag(
            "alert.multipliers_moved",
            Text("A sensitivity multiplier is not 1", "Множитель чувствительности не равен 1"),
            lambda: any_of(*moved),
        ),
    ]
