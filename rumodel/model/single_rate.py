"""The capacity price and the load coefficient of auctions from 2021, where a bidder names one price per MWh.

Decree 328's own formula was not found: these are rumodel's approximation. To put the real one in, change this
module alone; `editions` sets its four last lines in place of those of 2013.
"""

from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.units import FACTOR, RATE, RUB_PER_KW_MONTH, RUB_PER_KWH
from rumodel.formula import Line, Source, if_, maximum, minimum, previous
from rumodel.formula.expression import Number
from rumodel.model import inputs, market, operations, paid_price, timing
from rumodel.model.constants import hours_per_year, kw_per_mw, months_per_year

CAVEAT = Message(
    "approximate_price",
    Text(
        "The capacity price for auctions from 2021 is rumodel's approximation, not the formula of Decree 328, "
        "whose text was not found.",
        "Цена на мощность для отборов с 2021 года дана в приближении rumodel, а не по формуле постановления № "
        "328: его текст не найден.",
    ),
)
_OURS = Source(
    Text("our approximation, not the decree's", "наше приближение, не формула постановления"), "assumed"
)

_INDEXATION = market.indexation(
    "bid_index",
    Text("Indexation of the bid", "Индексация цены заявки"),
    inputs.contract_price_year,
    timing.in_term,
)
indexed_bid = Line(
    "indexed_bid",
    Text("Bid price, indexed", "Цена заявки с индексацией"),
    RUB_PER_KWH,
    _OURS,
    inputs.contract_price / kw_per_mw * _INDEXATION[-1],
    during=timing.in_term,
)
WORKINGS = (*_INDEXATION, indexed_bid)

capacity_price = Line(
    "capacity_price",
    Text("Capacity price", "Цена на мощность"),
    RUB_PER_KW_MONTH,
    _OURS,
    maximum(0, indexed_bid - market.regulator_price)
    * inputs.planned_capacity_factor
    * hours_per_year
    / months_per_year
    * (1 - inputs.contract_penalty),
    during=timing.in_term,
)
# A promise is paid as far as it is kept: by last year's output, or by this year's until a full year has ended.
_delivered = if_(
    previous(timing.running) < 1, operations.capacity_factor, previous(operations.capacity_factor)
)
load_coefficient = Line(
    "load_coefficient",
    Text("Load coefficient", "Коэффициент загрузки"),
    FACTOR,
    _OURS,
    if_(timing.in_operation, minimum(1, _delivered / inputs.planned_capacity_factor), 1),
    during=timing.in_term,
)
planned_capacity_factor = Line(
    operations.usual_capacity_factor.name,
    operations.usual_capacity_factor.label,
    RATE,
    _OURS,
    inputs.planned_capacity_factor,
)
# This price is a difference of two others, so its ratio to a stated one says nothing of other years.
implied_factor = Line(
    paid_price.implied_factor.name, paid_price.implied_factor.label, FACTOR, _OURS, Number(1)
)
