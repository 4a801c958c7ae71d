"""What an investor should do. Formulas give a code; reports give its words."""

from rumodel.core.language import Text
from rumodel.core.units import Unit

BUILD_NOW, WAIT, NEVER, UNBOUNDED = 1, 2, 3, 4

DECISION = Unit(Text("code", "код решения"), 0, grouped=False)
KEYS = {BUILD_NOW: "build_now", WAIT: "wait", NEVER: "do_not_build", UNBOUNDED: "unbounded"}
WORDS = {
    BUILD_NOW: Text("build now", "строить сейчас"),
    WAIT: Text("wait", "ждать"),
    NEVER: Text("do not build", "не строить"),
    UNBOUNDED: Text("no finite optimum", "конечного оптимума нет"),
}
LEGEND = Text(
    "1 build now, 2 wait, 3 do not build, 4 no finite optimum",
    "1 — строить сейчас, 2 — ждать, 3 — не строить, 4 — конечного оптимума нет",
)
