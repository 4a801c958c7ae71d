"""What a reading has to tell: what it assumed, what it skipped, and what looks wrong."""

from __future__ import annotations

from dataclasses import dataclass, field

from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message


@dataclass(frozen=True)
class Skipped:
    reason: Text
    count: int
    examples: tuple[Text, ...]  # the first few places

    def describe(self) -> Text:
        places = join("; ", [*self.examples, *["…"] * (self.count > len(self.examples))])
        return Text("{}: {:,} ({})", "{}: {:,} ({})").format(self.reason, self.count, places)


@dataclass
class Remarks:
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def note(self, *notes: Message) -> None:
        noted = (note.changed(severity="note") if note.severity == "warning" else note for note in notes)
        self.notes += [note for note in noted if note not in self.notes]

    def warn(self, *warnings: Message) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]


def interpolated(gaps: list[str]) -> Message:
    finding = Text(
        "nothing is given for {}: filled by interpolation", "нет значений за {}: заполнено интерполяцией"
    )
    return Message("gaps_interpolated", finding.format(first_few(gaps, 6)))
