"""What a reading has to tell: what it assumed, what it skipped, and what looks wrong."""

from __future__ import annotations

from dataclasses import dataclass, field

from rumodel.core.language import Text, first_few, join
from rumodel.core.messages import Message, Severity


@dataclass(frozen=True)
class Skipped:
    reason: Text
    count: int
    examples: tuple[Text, ...]  # the first few places
    fault: bool

    def describe(self) -> Text:
        places = join("; ", [*self.examples, *["…"] * (self.count > len(self.examples))])
        return Text("{}: {:,} ({})", "{}: {:,} ({})").format(self.reason, self.count, places)


@dataclass
class Remarks:
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def note(self, *notes: Text) -> None:
        self.notes += [_coded(note, "note") for note in notes if note not in self.notes]

    def warn(self, *warnings: Text) -> None:
        self.warnings += [_coded(warning, "warning") for warning in warnings if warning not in self.warnings]


def _coded(text: Text, severity: Severity) -> Message:
    if isinstance(text, Message):
        return text if text.severity == "reading" else text.changed(severity=severity)
    return Message("reading", text, severity="reading" if severity == "note" else severity)


def interpolated(gaps: list[str]) -> Message:
    finding = Text(
        "nothing is given for {}: filled by interpolation", "нет значений за {}: заполнено интерполяцией"
    )
    return Message("gaps_interpolated", finding.format(first_few(gaps, 6)))
