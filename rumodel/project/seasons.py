"""How a year's output falls on its quarters."""

import math
from typing import Any

from rumodel.core.errors import InputError
from rumodel.core.fields import SHARE, Parser
from rumodel.core.language import Text

# Means from a third party's copy of the Market Council's register of certificates, 2015-2023: 383 years of 111
# solar units, one year each of five wind farms, and 47 years of 8 hydro plants, which differ widely.
USUAL_SEASONS = {
    "solar": (0.18, 0.36, 0.33, 0.13),
    "wind": (0.31, 0.20, 0.20, 0.29),
    "hydro": (0.20, 0.31, 0.23, 0.26),
}


class Seasons(Parser):
    each = SHARE

    def parse(self, given: Any) -> list[float]:
        if not isinstance(given, list | tuple) or len(given) != 4:
            raise InputError(
                Text(
                    "must be a share for each of the four quarters, such as [0.31, 0.2, 0.2, 0.29]",
                    "нужны доли всех четырёх кварталов, например [0.31, 0.2, 0.2, 0.29]",
                )
            )
        shares = [self.each.parse(share) for share in given]
        if not math.isclose(sum(shares), 1, rel_tol=1e-7):
            message = Text(
                "the four shares must add up to 100%, but add up to {:.8g}%",
                "сумма четырёх долей должна быть 100%, а получается {:.8g}%",
            )
            raise InputError(message.format(100 * sum(shares)))
        return shares
