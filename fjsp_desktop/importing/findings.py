"""What an import has to tell: its questions beside their cells, its problems, its notes and its guesses."""

from collections.abc import Mapping, Sequence, Set
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QLabel,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.formats.guesses import Guess
from core.formats.summary import worked_example
from core.i18n import _, ngettext
from core.model.problems import Problem
from fjsp_desktop.common.messages import LINE_LENGTH, label
from fjsp_desktop.importing.guess_box import GuessBox
from fjsp_desktop.importing.side_panel import SidePanel
from fjsp_desktop.importing.texts import heading, wrapped

if TYPE_CHECKING:
    from core.formats.importer import Reading

MOST_QUESTIONS = 20
MOST_GUESSES = 120
MOST_LINES = 100
PROBLEMS_WITH_CELLS = 3


class Findings(SidePanel):
    """The upper right of the preview, which lists what is open, what was assumed and one worked example."""

    def __init__(self) -> None:
        super().__init__()
        self.page = QWidget()
        self._layout = QVBoxLayout()
        self._unfolded = False

    def text(self) -> str:
        """Returns all of the panel's text, a line for each label."""
        return "\n".join(each.text() for each in self.page.findChildren(QLabel))

    def show_reading(self, reading: "Reading", asked: Mapping[str, Guess], elsewhere: Set[str]) -> None:
        """Builds the panel anew.

        `asked` are the questions so far: the answered ones stay, so that an answer can be changed.

        Those whose keys are in `elsewhere` are shown beside their fields.
        """
        page = QWidget()
        position = self.verticalScrollBar().value()
        self._layout = QVBoxLayout(page)
        self._layout.setContentsMargins(0, 0, 10, 0)
        questions = reading.guesses.questions()
        for question in [each for each in questions if each.key not in elsewhere][:MOST_QUESTIONS]:
            self._add_question(reading, question)
        problems = reading.error.problems if reading.error and not questions else ()
        self._add_problems(reading, problems)
        shop = reading.instance or reading.provisional
        lines = worked_example(shop, reading.report.orders) if shop else []
        if lines:
            self._add_heading(_("For example {order}").format(order=lines[0]))
            self._add_lines(lines[1:])
        made = reading.guesses.made
        answers = [
            made[key] for key in asked if key in made and key not in elsewhere and made[key].value is not None
        ]
        assumed = [guess for guess in reading.assumptions() if guess.key not in asked]
        for title, guesses in ((_("Your answers"), answers), (_("Assumed"), assumed)):
            if guesses:
                self._add_heading(title)
                self._layout.addWidget(self._form(guesses))
        if notes := [*reading.left_out(), *reading.guesses.notes]:
            self._add_heading(_("Notes"))
            self._add_lines(notes)
        routine = [
            guess for guess in reading.assumptions(routine=True) if guess.key not in {*asked, *elsewhere}
        ]
        self._add_routine([guess for guess in routine if not guess.key.startswith("only:")])
        self._layout.addStretch()
        if old := self.takeWidget():
            old.deleteLater()
        self.page = page
        self.setWidget(page)
        self.verticalScrollBar().setValue(0 if questions or problems else position)

    def _add_question(self, reading: "Reading", question: Guess) -> None:
        why = question.why or Problem("", question.label)
        self._add_notice(str(why), "warning")
        self._add_lines([str(example) for example in question.examples])
        place = question.examples[0] if question.examples else why
        self._add_cells(reading, place, with_roles=question.key.startswith("other_columns:"))
        if len(question.options) == 1 and not question.free:
            [(answer, text)] = question.options.items()
            button = QPushButton(text.replace("&", "&&"), autoDefault=False)
            button.setObjectName(question.key)
            button.clicked.connect(lambda: self.corrected.emit(question.key, answer))
            self._layout.addWidget(button, alignment=Qt.AlignmentFlag.AlignLeft)
        else:
            self._layout.addWidget(self._form([question]))
        self._layout.addSpacing(10)

    def _add_problems(self, reading: "Reading", problems: Sequence[Problem]) -> None:
        for problem in problems[:PROBLEMS_WITH_CELLS]:
            self._add_notice(str(problem), "refusal")
            self._add_cells(reading, problem, with_roles=False)
        self._add_lines([str(problem) for problem in problems[PROBLEMS_WITH_CELLS:]])

    def _add_cells(self, reading: "Reading", problem: Problem, with_roles: bool) -> None:
        from fjsp_desktop.importing.previews import cells_preview

        if view := cells_preview(reading, problem.place, self.corrected.emit if with_roles else None):
            self._layout.addWidget(view)

    def _add_routine(self, guesses: Sequence[Guess]) -> None:
        if not guesses:
            return
        toggle = QToolButton()
        form = self._form(guesses)
        toggle.setText(_("Separator, headers, units and layout"))
        toggle.setObjectName("routine")
        toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        toggle.setAutoRaise(True)
        toggle.setCheckable(True)
        toggle.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        def unfold(shown: bool) -> None:
            self._unfolded = shown
            toggle.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
            form.setVisible(shown)

        self._layout.addSpacing(6)
        self._layout.addWidget(toggle)
        self._layout.addWidget(form)
        toggle.setChecked(self._unfolded)
        toggle.toggled.connect(unfold)
        unfold(self._unfolded)

    def _form(self, guesses: Sequence[Guess]) -> QWidget:
        widget = QWidget()
        form = QFormLayout(widget)
        form.setContentsMargins(0, 0, 0, 0)
        form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for guess in guesses[:MOST_GUESSES]:
            box = GuessBox(guess, least_length=22)
            box.corrected.connect(self.corrected)
            form.addRow(
                label(
                    self.fontMetrics().elidedText(
                        guess.label, Qt.TextElideMode.ElideMiddle, self.minimumWidth()
                    )
                ),
                box,
            )
        return widget

    def _add_heading(self, text: str) -> None:
        self._layout.addSpacing(6 if self._layout.count() else 0)
        self._layout.addWidget(heading(text))

    def _add_notice(self, text: str, style: str) -> None:
        """`style` is "refusal", in red, or "warning", in blue. A question is no fault, so it is blue."""
        notice = wrapped(text[:1].upper() + text[1:])
        notice.setObjectName(style)
        self._layout.addWidget(notice)

    def _add_lines(self, lines: Sequence[str]) -> None:
        shown = [line[:LINE_LENGTH] for line in lines[:MOST_LINES]]
        if more := len(lines) - len(shown):
            shown.append(ngettext("…and {count} more.", "…and {count} more.", more).format(count=more))
        for line in shown:
            self._layout.addWidget(wrapped(line))
