"""The capacity price that is paid: as stated where it is known, and otherwise the formula's times a factor."""

from rumodel.core.language import Text
from rumodel.core.units import FACTOR, RUB_PER_KW_MONTH
from rumodel.formula import Line, all_of, given_or, if_, is_given, sum_product, total
from rumodel.model import inputs, timing
from rumodel.model.capacity_price import capacity_price
from rumodel.model.sources import ASSUMED

sets_factor = timing.flag(
    "sets_price_factor",
    Text("Year whose stated price sets the factor", "Флаг года, по цене которого считается поправка"),
    lambda: all_of(is_given(inputs.stated_price), timing.in_term, if_(timing.has_date, timing.ahead < 1, 1)),
)
counted_price = Line(
    "counted_stated_price",
    Text("Stated price of the years that have begun", "Фактическая цена за наступившие годы"),
    RUB_PER_KW_MONTH,
    ASSUMED,
    inputs.stated_price,
    during=sets_factor,
)
_stated, _by_formula = total(counted_price), sum_product(sets_factor, capacity_price)
implied_factor = Line(
    "implied_price_factor",
    Text("Price factor that the stated prices imply", "Поправка, рассчитанная по фактическим ценам"),
    FACTOR,
    ASSUMED,
    if_(all_of(_stated > 0, _by_formula > 0), _stated / _by_formula, 1),
)
paid_price = Line(
    "paid_price",
    Text("Capacity price paid", "Оплачиваемая цена на мощность"),
    RUB_PER_KW_MONTH,
    ASSUMED,
    given_or(inputs.stated_price, capacity_price * inputs.price_factor),
    during=timing.in_term,
    subtotal=True,
)
