"""What a reading has to tell: what it assumed, what it skipped, and what looks wrong."""

from __future__ import annotations

from dataclasses import dataclass, field

from rumodel.core.language import Text, join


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
    notes: list[Text] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def note(self, *notes: Text) -> None:
        self.notes += [note for note in notes if note not in self.notes]

    def warn(self, *warnings: Text) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
