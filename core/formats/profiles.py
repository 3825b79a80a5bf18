"""Import profiles: the answers given for one export, reused for the next file with those headers."""

from collections.abc import Sequence

from core.formats.atomic import write_atomically
from core.formats.decoding import decode, unicode_encoding
from core.formats.guesses import Guesses, listed
from core.formats.json import text as json_text
from core.formats.json.project import PROFILE_KEY, read_profile, write_profile
from core.formats.sheets.cells import Cell, column_letter, fold
from core.formats.source import FilePath, read_bytes, refuse
from core.formats.tables.table import Table
from core.i18n import _
from core.model.project import ImportProfile, TableProfile

_FORMAT = "fjsp-import-profile"
# These are true of one day's file only.
_NOT_KEPT = ("start", "other_jobs", "other_columns")
# One file may show these beyond doubt, and the next one not.
_LEARNT = ("date_order", "decimal", "basis")
# Their subject is a header or a word in the cells, not a table.
_WORDS = ("status:", "unit:", "flag:", "bad_rows:", "only:")


def save_profile(profile: ImportProfile, path: FilePath) -> None:
    """Writes a profile to a file of its own."""
    document = {"format": _FORMAT, "version": 1, PROFILE_KEY: write_profile(profile)}
    write_atomically(path, json_text.dump(document))


def load_profile(path: FilePath) -> ImportProfile:
    """Reads a profile from its own file, or from a saved shop."""
    name = str(path)
    document = json_text.parse(decode(read_bytes(path), name, Guesses()), name)
    if not isinstance(document, dict) or document.get(PROFILE_KEY) is None:
        refuse(name, _("the file holds no import profile"))
    return read_profile(document)


def recall_file(profile: ImportProfile, guesses: Guesses, file: str, data: bytes) -> None:
    """Recalls a file's encoding and separator. No table is found yet, so it goes by the bytes."""
    for known in profile.tables:
        encoding = known.answers.get("encoding")
        try:
            head = data[:20_000].decode(unicode_encoding(data) or encoding or "cp1252", "replace")
        except LookupError:
            continue
        if 2 * sum(header in head for header in known.headers) <= len(known.headers):
            continue
        if encoding and not unicode_encoding(data):
            guesses.remember(f"encoding:{file}", encoding)
        if "delimiter" in known.answers:
            guesses.remember(f"delimiter:{file}", known.answers["delimiter"])


def recall_header_row(profile: ImportProfile, guesses: Guesses, sheet: str, rows: list[list[Cell]]) -> None:
    """Finds a remembered header by its words, as a title above it may have grown."""
    for known in (table for table in profile.tables if "header_row" in table.answers):
        for number, cells in enumerate(rows[:60], 1):
            if _likeness(known, [str(cell) for cell in cells]) > 0.5:
                guesses.remember(f"header_row:{sheet}", str(number))
                return


def recall(profile: ImportProfile, tables: list[Table], guesses: Guesses) -> None:
    """Gives each table the answers of the one most like it, and says which columns have changed."""
    matches = [(table, known) for table in tables if (known := _most_like(profile, table))]
    if not matches:
        return
    for key, answer in profile.answers.items():
        guesses.remember(key, answer)
    for table, known in matches:
        for key, answer in known.answers.items():
            guesses.remember(f"{key}:{table.name}", answer)
        roles = {fold(header): role for header, role in known.columns.items()}
        for at, header in enumerate(_distinct(table.found_headers)):
            if fold(header) in roles:
                guesses.remember(table.column_key(at), roles[fold(header)])
        before, now = ({fold(h): h for h in each if h} for each in (known.headers, table.found_headers))
        if new := [header for key, header in now.items() if key not in before]:
            text = _("these columns are new since the last import: {columns}")
            guesses.note(table.place(), text, columns=listed(new, 30))
        if gone := [header for key, header in before.items() if key not in now]:
            text = _("these columns of the last import are missing: {columns}")
            guesses.note(table.place(), text, columns=listed(gone, 30))


def profile_of(
    tables: list[Table], guesses: Guesses, earlier: ImportProfile | None, keep_headers: bool
) -> ImportProfile | None:
    """Returns `earlier` with this import's answers. With none it makes no profile, unless `keep_headers`."""
    tables = [table for table in tables if not table.own and any(table.found_headers)]
    answers = {
        key: guess.value
        for key, guess in guesses.made.items()
        if guess.value is not None and key.partition(":")[0] not in _NOT_KEPT
    }
    given = {key for key in answers if guesses.given(key) is not None}
    kept = {key: answer for key, answer in answers.items() if key in given or key.startswith(_LEARNT)}
    if not tables or not (given or keep_headers or earlier):
        return earlier
    general = {key: answer for key, answer in kept.items() if key.startswith(_WORDS) or ":" not in key}
    by_subject: dict[str, dict[str, str]] = {}
    for key in [key for key in kept if key not in general]:
        kind, _colon, subject = key.partition(":")
        by_subject.setdefault(subject, {})[kind] = kept[key]
    known = [
        TableProfile(
            tuple(table.found_headers),
            name=table.name,
            answers={
                kind: answer
                for subject in (table.file, table.name)
                for kind, answer in by_subject.get(subject, {}).items()
            },
            columns={
                header: kept[table.column_key(at)]
                for at, header in enumerate(_distinct(table.found_headers))
                if table.column_key(at) in kept
            },
        )
        for table in tables
    ]
    earlier = earlier or ImportProfile()
    replaced = [_most_like(earlier, table) for table in tables]
    others = [table for table in earlier.tables if table not in replaced]
    return ImportProfile((*others, *known), {**earlier.answers, **general}, extra=earlier.extra)


def _most_like(profile: ImportProfile, table: Table) -> TableProfile | None:
    def rank(known: TableProfile) -> tuple[float, bool]:
        return _likeness(known, table.found_headers), known.name == table.name

    best = None if table.own else max(profile.tables, key=rank, default=None)
    if best is None or _likeness(best, table.found_headers) < 0.5:
        return None
    # Of two sheets with the same headers one may have been left out, so that answer needs the name too.
    twins = [known for known in profile.tables if known.headers == best.headers]
    if best.name != table.name and len(twins) > 1 and best.answers.get("sheet") == "ignore":
        return next((known for known in twins if known.answers.get("sheet") != "ignore"), best)
    return best


def _likeness(known: TableProfile, headers: Sequence[str]) -> float:
    before, now = ({fold(header) for header in each if header} for each in (known.headers, headers))
    return len(before & now) / max(1, len(before), len(now))


def _distinct(headers: Sequence[str]) -> list[str]:
    """A blank header goes by its letter, and a repeated one by the header before it, as "Unit" does."""
    names: list[str] = []
    for at, header in enumerate(headers):
        if not header:
            names.append(f"#{column_letter(at)}")
        elif at and headers.count(header) > 1:
            names.append(f"{names[-1]} > {header}")
        else:
            names.append(header)
    return names
