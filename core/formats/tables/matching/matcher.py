"""Holds one table while its roles are given out: the planner's answers, the free columns, the questions."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from core.formats.guesses import FIELD_SUFFIX, NONE, Guesses, listed
from core.formats.sheets.cells import column_letter, text_of
from core.formats.tables.fields import FIELDS, ORDER_FIELDS, roles_of
from core.formats.tables.matching.headed_column import HeadedColumn, best_first, headed_columns
from core.formats.tables.table import Table
from core.formats.tables.vocabulary import is_alternative
from core.i18n import N_, _
from core.model.problems import Problem

MOST_CANDIDATES = 4
QUESTIONS = {
    "job": N_("Order"),
    "step": N_("Step"),
    "machine": N_("Where"),
    "time": N_("Time"),
}
"""The fields that every routing needs, as the planner is asked for them."""
SAME_FIELD = {"number": "step", "centre": "machine", "label": "job"}
"""Roles that answer another's question."""


@dataclass(slots=True)
class Context:
    """What the routings, the other tables and the open shop have."""

    kinds: set[str]
    names: dict[str, set[str]]
    """The folded names of each "job", "part" and "machine"."""
    headers: dict[str, str] = field(default_factory=dict)
    """The role of each folded header that the routings have over those names."""
    keys: list[set[str]] = field(default_factory=list)
    """The names in each column of a side table that has a row for each name."""
    families: set[str] = field(default_factory=set)
    """The folded names that the setups go by."""


def field_key(table: Table, role: str) -> str:
    """Returns the key of the question which column has a role. The only answer kept under it is "none"."""
    return f"{role}{FIELD_SUFFIX}:{table.name}"


class ColumnMatcher:
    """Gives out the roles of one table's columns, beginning with the planner's answers."""

    def __init__(self, table: Table, context: Context, guesses: Guesses) -> None:
        self.table = table
        self.context = context
        self.guesses = guesses
        self.columns = headed_columns(table)
        self.roles: dict[HeadedColumn, str] = {}
        self.in_question: set[HeadedColumn] = set()
        """The candidates of open questions, about which nothing more is asked."""
        self.harmless: set[HeadedColumn] = set()
        """Columns that only repeat what others say."""
        self.withheld: set[HeadedColumn] = set()
        """Columns that are read only if the planner says so."""
        self.has_step_in_order = False
        self.is_incomplete = False
        """A field that is needed has no candidate to go on with."""
        self._take_answers()
        self.answered = dict(self.roles)

    def free(self, *meanings: str | None) -> list[HeadedColumn]:
        """Returns the columns with no role yet, of these meanings or else of any, the best first."""
        columns = [
            column for column in self.columns if column not in self.roles and column not in self.withheld
        ]
        return best_first([column for column in columns if not meanings or column.meaning in meanings])

    def column_for(self, *roles: str) -> HeadedColumn | None:
        """Returns the column that has the first of these roles that any column has."""
        return next((column for role in roles for column, own in self.roles.items() if own == role), None)

    def has_none(self, role: str) -> bool:
        """Whether the planner has said that no column has this role."""
        key = field_key(self.table, role)
        if self.guesses.given(key) != NONE:
            return False
        self.guesses.decide(key, self._label(role), NONE, {NONE: _("No column")}, routine=True)
        return True

    def suggest(self, role: str, candidates: Sequence[HeadedColumn]) -> None:
        """Keeps the best candidates for the preview to offer."""
        self.table.candidates[role] = [column.at for column in candidates[:MOST_CANDIDATES]]

    def ask(self, role: str, candidates: Sequence[HeadedColumn], optional: bool = False) -> None:
        """Asks which column has the role, and goes on with the first candidate."""
        best = list(candidates[:MOST_CANDIDATES])
        self.suggest(role, best)
        options = {column_letter(column.at): self.table.heading(column.at) for column in best}
        if optional:
            options[NONE] = _("No column")
        if best:
            why = _('it is not clear which column has "{field}": {columns}')
        else:
            why = _('no column was found for "{field}"')
        why = why.format(field=self._name(role), columns=_("; ").join(map(self._shown, best)))
        place = self.table.place(about=[column.at for column in best])
        key = field_key(self.table, role)
        self.guesses.ask(key, self._label(role), options, Problem(place, why), assume="")
        self.in_question.update(best)
        if best:
            self.roles[best[0]] = role
        elif not optional:
            self.is_incomplete = True

    def choose(self, role: str, columns: list[HeadedColumn]) -> None:
        """Gives the role to the best claim. An equal claim over other cells makes that a question."""
        if not columns or self.column_for(role) or self.has_none(role):
            return
        owner = self.column_for("job", "part")
        if owner and role in ORDER_FIELDS and role != "part":
            columns = [column for column in columns if not column.varies_within(owner)] or columns
        best = columns[0]
        # A column that is mostly blank has no better claim than a full one, whatever its header.
        equals = [
            each
            for each in columns[1:]
            if each.rank == best.rank or each.share_filled > 2 * best.share_filled
        ]
        rivals = [column for column in equals if column.texts != best.texts]
        self.harmless.update(column for column in columns[1:] if column.texts == best.texts)
        if rivals and role not in ("customer", "operation", "part"):
            self.ask(role, [best, *rivals], optional=True)
        else:
            self.roles[best] = role

    def take_alternatives(self, role: str, first: HeadedColumn) -> None:
        """Gives the role also to columns that are headed like the `first` one, or as a second choice."""
        for column in self.free(role):
            if column.header == first.header or is_alternative(column.name):
                self.roles[column] = role

    def take_by_headers(self) -> None:
        """Gives each remaining role to the column that is headed so, or to one that stands in for it."""
        kind = self.table.kind
        allowed = roles_of(kind)
        for role in allowed:
            if FIELDS[role].asked and not self.table.own:
                continue
            if role in ("unit", "status", "detail", "queue"):
                self.roles.update(dict.fromkeys(self.free(role), role))
            elif kind != "routings" or role not in QUESTIONS:
                self.choose(role, self.free(role))
        for meaning, declared in FIELDS.items():
            if taken := declared.stands_in.get(kind):
                self.choose(
                    taken, [column for column in self.free(meaning) if FIELDS[taken].cells.fit(column)]
                )

    def _take_answers(self) -> None:
        """An answer that was given now goes before one from a profile, which then lapses."""
        table = self.table
        guesses = self.guesses
        allowed = (*roles_of(table.kind), "ignore")
        given: dict[HeadedColumn, str] = {}
        for column in self.columns:
            aliases = [f"{table.name}!{column.header}", column.header]
            # Every sheet has a column C, so a letter with no sheet means that of the steps.
            if table.kind == "routings":
                aliases.append(column_letter(column.at))
            answer = guesses.given(table.column_key(column.at), *(f"column:{alias}" for alias in aliases))
            if answer is not None and answer in allowed:
                given[column] = answer
        corrected = {column for column in given if guesses.is_corrected(table.column_key(column.at))}
        for column, role in sorted(given.items(), key=lambda pair: pair[0] not in corrected):
            earlier = self.column_for(role)
            is_pair = role in ("machine", "time") and (column in corrected) == (earlier in corrected)
            is_repeat = FIELDS[role].repeats and (role not in ("machine", "time") or is_pair)
            is_revoked = column not in corrected and guesses.is_corrected(field_key(table, role))
            if earlier and not is_repeat and column in corrected:
                table.fail(
                    None, column.at, _('more than one column is chosen for "{role}"'), role=self._name(role)
                )
            elif is_revoked or (earlier and not is_repeat):
                role = "ignore"
                guesses.remember(table.column_key(column.at), role)
            self.roles[column] = role

    def _name(self, role: str) -> str:
        is_main = self.table.kind == "routings" and role in QUESTIONS
        return _(QUESTIONS[role] if is_main else FIELDS[role].label)

    def _label(self, role: str) -> str:
        return self.table.about(self._name(role))

    def _shown(self, column: HeadedColumn) -> str:
        examples = listed([text_of(cell)[:20] for cell in column.values], 3)
        return _('"{column}" ({examples})').format(column=self.table.heading(column.at), examples=examples)
