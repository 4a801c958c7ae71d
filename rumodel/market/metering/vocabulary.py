"""What the headings of meter, SCADA and inverter exports mean. Patterns match `folded` text."""

from __future__ import annotations

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


NEVER_OUTPUT = _any_of(
    r"план|прогноз|\bplan(s|ned)?\b|forecast|budget|установл|installed",
    r"руб|\brub|price|\bцена|%|киум",
)
SELDOM_OUTPUT = _any_of(
    r"irradia|insolation|radiation|\b(ghi|dni|poa)\b|speed|direction|temp(erature)?\b|/ ?[mм] ?[2²]",
    r"инсоляц|радиац|освещенн|скорост|направлени|температур|напор|уровень",
    r"reactive|apparent|[km]var|\b[km]va\b|voltage|frequency|factor|\bdc\b",
    r"реактив|[км]вар\b|квар.?ч|\b[км]ва\b|напряжени|\bток\b|частота|коэф|\bк ?тт\b|\b[rq] ?[+−-]($|[ ,)])",
    r"consum|import|purchas|own use|self.use|auxiliar|\bload\b|\bloss|\blost\b|curtail|charge",
    r"потреблени|\bприем|из сети|собственн|\bсн\b|потер[ьи]|недовыработ|недоотпуск|ограничени|покупк",
    r"theoretical|expected|potential|possible|availab|simulat|estimat|target|set ?point|rated|capacity|\bp[5-9]\d\b",
    r"теоретич|ожидаем|расчетн|возможн|располагаем|доступн|уставк|задани|номинал|отклонени",
    r"\b(max\w*|minimum|peak|std\w*|deviation|share|specific|multiplier|ratio|revenue|co2)\b|(?<![\d-])(?<!\d )\bmin\b",
    r"\bмакс|\bминим|\bпик|удельн|выручк|стоимост|kwh ?/ ?kw|квт.?ч ?/ ?квт",
    r"backup|check meter|резервн|дублир|контрольн",
)
NET_OF = re.compile(
    r"(after|net of|\bless|без|за вычетом) [^,(]*"
)  # what follows is not what the column holds
OUTPUT = _any_of(r"generation|output|production|energy|выработк|отпуск|генераци|производств")
DELIVERED = _any_of(r"\bnet\b|export|delivered|feed.?in|to (the )?grid|отпу[сщ]|отдач|выдач|в сеть|нетто")
# A meter's channel A− counts what the plant sends to the grid, and A+ what it takes.
SENT_CHANNEL, TAKEN_CHANNEL = (re.compile(rf"\b[aаpр] ?{sign}($|[ ,)])") for sign in ("[−–-]", r"\+"))
LIKE_OUTPUT = _any_of(
    OUTPUT.pattern,
    DELIVERED.pattern,
    r"yield|power|generated|produced|выработано|энерги|мощност|количество|объем|расход",
)

TOTAL = _any_of(r"\b(totals?|sum|all|итого|всего|сумма|суммарн\w*)\b")
PLANT = _any_of(r"\b(plant|farm|site|park|station|project|вэс|сэс|м?гэс|станци\w*|ветропарк\w*|объект\w*)\b")
GENERATING_UNIT = _any_of(
    r"turbine|\bwtg|\bwec\b|invert|string|feeder|device|source key|serial",
    r"\bвэу|турбин|инвертор|агрегат|генератор|фидер|присоединени|ячейк|точка (учета|измерени|поставки)",
)
METER = _any_of(r"\bmeter\b|счетчик|прибор")
ALTERNATIVE = _any_of(r"scenario|case|version|сценари|вариант|верси")

READING = _any_of(r"reading|counter|register|показани")
SINCE_JANUARY = _any_of(r"\bytd\b|year.to.date|с начала года")
CUMULATIVE = _any_of(
    READING.pattern,
    SINCE_JANUARY.pattern,
    r"cumul|running (total|sum)|lifetime|\bto.date\b|\bmtd\b|нарастающ|накопл|накопит|с начала",
)
# An inverter's names for its counters. Over days or months the same words head plain figures.
INVERTER_COUNTER = _any_of(r"(total|daily|day) (yield|energy)|(yield|energy) total|\be.?(total|day)\b|today")
AT_START = _any_of(r"\b(start|opening|beginning|previous)\b|на начало|начальн|предыдущ")
AT_END = _any_of(r"\b(end|closing)\b|на конец|конечн")
METER_RATIO = _any_of(
    r"коэф\w*\.? ?(трансф\w*|счетчика|учета)|расчетный коэф\w*|\bк ?тт\b|^коэф\w*\.?$",
    r"(meter|ct|transformer) (ratio|multiplier|constant)|^multiplier$",
)

SIMULATED = _any_of(r"typical|\btmy\b|simulat|pvwatts|pvsyst|pvgis|типичн|типов|моделиров")
