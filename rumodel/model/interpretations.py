"""Where the source is open or misprinted, and what was chosen. Lines refer to these by number."""

from rumodel.core.language import Text

INTERPRETATIONS = {
    1: Text(
        "The reference projects discount at 12.444%, a rate fitted to the three published NPVs. The thesis "
        "prints 12.4%, which it rounds to. `rumodel validate` shows the NPVs at both rates.",
        "В эталонных проектах ставка дисконтирования 12,444% подобрана по трём опубликованным ЧДД. В "
        "диссертации напечатано округлённое 12,4%. `rumodel validate` показывает ЧДД при обеих ставках.",
    ),
    2: Text(
        "The expense share is one minus the part of the required revenue that electricity sales cover. The "
        'printed eq. 7 lacks the "1 −", but Table 10 and the author\'s program both use it.',
        "Доля компенсируемых затрат равна единице минус часть необходимой выручки, покрытая продажей "
        "электроэнергии. В напечатанном ур. 7 нет «1 −», но табл. 10 и программа автора его учитывают.",
    ),
    3: Text(
        "No coefficient applies to the average plant's capital, and its property tax is held at the amount of "
        "the first year. The thesis states neither; both are inferred from Table 10.",
        "К капиталу среднего объекта коэффициенты не применяются, а его налог на имущество остаётся на уровне "
        "первого года. В диссертации этого не сказано; оба допущения выведены из табл. 10.",
    ),
    4: Text(
        "The annuity runs on the whole capital, and each year's expense share then scales it. This equals the "
        "rescaling in the author's program, which the printed eq. 12 omits, and still works at a share of zero.",
        "Аннуитет считается на весь капитал и затем умножается на долю компенсируемых затрат года. Это равно "
        "пересчёту в программе автора, опущенному в ур. 12, и работает при нулевой доле.",
    ),
    5: Text(
        "Repayment uses the previous year's rate of return throughout, as eq. 11 is printed. The author's "
        "program has the current year's in the numerator, which is further from Table 10.",
        "Возврат капитала считается по норме доходности предыдущего года, как напечатано в ур. 11. В программе "
        "автора в числителе стоит норма текущего года, что хуже согласуется с табл. 10.",
    ),
    6: Text(
        "The first year of investment is not discounted, following the author's program rather than the "
        "printed eq. 19.",
        "Первый год инвестиций не дисконтируется: так в программе автора, в отличие от напечатанного ур. 19.",
    ),
    7: Text(
        "Three things are inferred from the published figures: 2012 as the base of the price index, and the "
        "reference projects' 10 MW and 12% base return. Their bids were made in 2014, when the base return was "
        "14%; at that rate wind's first price would be 1,106.50 rub/kW a month.",
        "Из опубликованных цифр выведены три величины: 2012 год как база индекса цен, мощность эталонных "
        "проектов 10 МВт и их базовая норма доходности 12%. Заявки поданы в 2014 году, когда действовали 14%; "
        "при такой норме первая цена для ВЭС составила бы 1 106,50 руб./кВт в месяц.",
    ),
    8: Text(
        "With inflation × 1.5 the thesis has wind's NPV fall by 4% (capacity mechanism) and 60% (premium); this "
        "model gives 5% and 76%. The likely cause is that its multiplier starts in 2013, a year later than ours: "
        "that gives 3.8% and 62.8%.",
        "При инфляции × 1,5 ЧДД ВЭС по диссертации падает на 4% (ДПМ) и 60% (надбавка); модель даёт 5% и 76%. "
        "Вероятная причина в том, что там множитель действует с 2013 года, на год позже: тогда получается 3,8% "
        "и 62,8%.",
    ),
}
