"""What a reading has to tell: what it assumed, what it skipped, and what looks wrong."""

from __future__ import annotations

from dataclasses import dataclass, field

from rumodel.core.language import Text, first_few
from rumodel.core.messages import Message
from rumodel.readers.figures import Skipped


@dataclass
class Remarks:
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def add(self, *messages: Message) -> None:
        """Each as a warning or as a note, by its own severity."""
        for message in messages:
            (self.warn if message.severity == "warning" else self.note)(message)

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
