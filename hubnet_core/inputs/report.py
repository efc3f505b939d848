"""All that is wrong with the input, or worth a look, and where it stands."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.options import Place
from hubnet_core.inputs.questions import QUESTIONS
from hubnet_core.inputs.questions import Question as Question
from hubnet_core.inputs.schema import ALL_TABLES
from hubnet_core.inputs.tally import LeftOutRow, Tally
from hubnet_core.language import Language, Message
from hubnet_core.network import Ints, Terminal

Severity = Literal["error", "warning"]

MAX_ALIKE = 12
"""How many rows with the same fault are listed before the rest are only counted."""
_MAX_QUOTED = 60
_MAX_LISTED = 12


class Spot(NamedTuple):
    """A place in the input. Rows count as Excel numbers them."""

    file: str = ""
    row: int | None = None
    column: str = ""

    @property
    def described(self) -> Message:
        if self.row is None:
            return Message("{file}, column {column}" if self.column else "{file}", **self._asdict())
        return Message(
            "{file}, row {row}, column {column}" if self.column else "{file}, row {row}", **self._asdict()
        )


@dataclass(frozen=True)
class Problem:
    severity: Severity
    spot: Spot
    message: Message
    question: Question | None = None
    """The field of ReadOptions that settles it."""
    changes_numbers: bool = True
    """False for a note: something that was passed over, and that leaves the plan as it would be."""

    @property
    def located(self) -> Message:
        """For the command line: the file, row and column, the message, and the flag that settles it."""
        problem = self.message
        if self.question:
            problem = Message(
                "{problem} {flag}", problem=problem, flag=_how_to_answer(self.question, self.severity)
            )
        return (
            Message("{where}: {problem}", where=self.spot.described, problem=problem)
            if self.spot.file
            else problem
        )

    def __str__(self) -> str:
        return str(self.located)


def _how_to_answer(question: Question, severity: Severity) -> Message:
    if question == "days":
        return Message("Give the number of dispatch days with --days.")
    first, second = (f"{QUESTIONS[question].flag} {answer.word}" for answer in QUESTIONS[question].answers)
    return Message(
        "Say which with {first} or {second}."
        if severity == "error"
        else "To choose, use {first} or {second}.",
        first=first,
        second=second,
    )


@dataclass(frozen=True)
class Header:
    """How a table's headings were understood."""

    headings: tuple[str, ...]
    positions: dict[str, int]
    """Column -> its place among the headings."""
    missing: tuple[str, ...]


@dataclass
class Report:
    problems: list[Problem] = field(default_factory=list)
    tables: dict[str, str | None] = field(default_factory=dict)
    """Each file or sheet -> the table that it was taken for."""
    headers: dict[str, Header] = field(default_factory=dict)
    """By table, for those laid out as lists."""
    unplaced: dict[str, Place] = field(default_factory=dict)
    """Terminal id -> the town that is unknown or ambiguous."""
    unknown_terminals: list[str] = field(default_factory=list)
    """What the files call terminals that the terminals table lacks."""
    tallies: dict[str, Tally] = field(default_factory=dict)
    """By table. Complete only when there are no errors."""
    forms: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Each sheet that was read -> its headings, less the months or terminals that stand as headings."""
    terminals: tuple[Terminal, ...] = ()
    """Those that the files' names were looked up among."""
    same_as: dict[str, str] = field(default_factory=dict)
    """Those of `ReadOptions.same_as` that the files use."""
    in_tonnes: bool | None = None
    """Whether the demand table's weights were read as tonnes. None if no such table was read."""
    unused_columns: list[str] = field(default_factory=list)
    """The headings that were passed over in the tables read, those that seem to bear on the plan first."""

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def warnings(self) -> list[Problem]:
        """Those that change the numbers, then the notes."""
        return [*self.cautions, *self.notes]

    @property
    def cautions(self) -> list[Problem]:
        """The warnings that change the numbers, or would if the doubt is founded."""
        return [each for each in self.problems if each.severity == "warning" and each.changes_numbers]

    @property
    def notes(self) -> list[Problem]:
        return [each for each in self.problems if each.severity == "warning" and not each.changes_numbers]

    @property
    def questions(self) -> list[Question]:
        """Those of QUESTIONS that the files raised."""
        return list(dict.fromkeys(each.question for each in self.problems if each.question in QUESTIONS))

    def tally_lines(self) -> Iterator[Message]:
        """What was read of each table, and what was left out."""
        for name, tally in self.tallies.items():
            table = ALL_TABLES[name].title
            yield Message("{table}, read: {count}.", table=table, count=tally.read.described)
            for reason, count in tally.by_reason.items():
                yield Message(
                    "{table}, left out ({reason}): {count}.",
                    table=table,
                    reason=reason,
                    count=count.described,
                )
            if revenue := tally.revenue_text:
                yield revenue

    def left_out_rows(self) -> Iterator[LeftOutRow]:
        return (row for tally in self.tallies.values() for each in tally.left_out for row in each)

    def error(self, spot: Spot, message: Message, question: Question | None = None) -> None:
        self.problems.append(Problem("error", spot, message, question))

    def warn(self, spot: Spot, message: Message, question: Question | None = None) -> None:
        self.problems.append(Problem("warning", spot, message, question))

    def note(self, spot: Spot, message: Message) -> None:
        self.problems.append(Problem("warning", spot, message, changes_numbers=False))

    def add_alike(
        self,
        severity: Severity,
        cases: Sequence[int] | Ints,
        describe: Callable[[int], tuple[Spot, Message]],
        question: Question | None = None,
    ) -> None:
        """Report the first few cases of one fault, and count the others."""
        shown = [Problem(severity, *describe(int(case)), question) for case in cases[:MAX_ALIKE]]
        self.problems += sorted(shown, key=lambda problem: problem.spot.row or 0)
        if len(cases) > MAX_ALIKE:
            more = Message("{count:,} more like this.", count=len(cases) - MAX_ALIKE)
            self.problems.append(Problem(severity, shown[-1].spot._replace(row=None), more))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self)


class Unreadable(Exception):
    """A fault that stops one file from being read any further. The other files are still checked."""

    def __init__(self, spot: Spot, message: Message) -> None:
        super().__init__(message)
        self.problem = Problem("error", spot, message)


class InputError(HubnetError):
    """The input cannot be used. The message lists every error, then every warning."""

    def __init__(self, report: Report) -> None:
        warnings = [
            Message("Warning: {problem}" if each.changes_numbers else "Note: {problem}", problem=each.located)
            for each in report.warnings
        ]
        super().__init__(_Lines([problem.located for problem in report.errors] + warnings))
        self.report = report


class _Lines(Message):
    def __init__(self, lines: list[Message]) -> None:
        super().__init__("{lines}", lines=lines)

    def render(self, language: Language = "en", in_reais: bool = True) -> str:
        return "\n".join(line.render(language, in_reais) for line in self.values["lines"])


def quoted(text: str) -> str:
    """A cell's text for a message: on one line, without control codes, and not too long."""
    shown = "".join(char if char.isprintable() else " " for char in text[:_MAX_QUOTED])
    return f'"{shown}…"' if len(text) > _MAX_QUOTED else f'"{shown}"'


def listed(texts: Sequence[str]) -> str:
    """The first few texts, quoted."""
    return ", ".join([*map(quoted, texts[:_MAX_LISTED]), *("…" if len(texts) > _MAX_LISTED else "")])
