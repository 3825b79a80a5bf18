"""How ERP systems word their statuses, tick boxes and machines, and how they spell a header."""

import re
import unicodedata
from functools import lru_cache

from core.formats.report import State
from core.formats.sheets.cells import Cell, fold, is_mark, text_of

_MACHINE_WORD = re.compile(
    r"lathe|mill|drill|saw|grind|press|cnc|laser|weld|oven|furnace|kiln|robot|bench|cell|line|mach|router|booth"
    r"|edm|cmm|turn|bor(e|ing)|hone|punch|brake|shear|wash|paint|pack|assembl|inspect|polish|station|centre|center"
    r"|cut|bend|coat|deburr|dreh|fras|bohr|sage|schleif|torn|fres|trapan|床|机|機|炉|台|线|中心|盤"
)
_CENTRE = re.compile(
    r"work ?c(ent|tr)|^wc\b|\b(centre|center|centro|cell|group|grp|type)\b|arbeitsplatz|工作中心|组"
)
_FIELD_WORD = (
    "subcontract|production|operation|completed|confirmed|remaining|quantity|standard|assembly|complete|customer"
    "|actual|closed|format|parent|status|basis|hours|order|queue|setup|start|date|days|done|lead|move|prod|time|unit"
    "|wait|act|end|est|hrs|job|opr|out|qty|que|run|seq|set|std|op"
)
_STATES = {
    State.OPEN: (
        "open, released, planned, firm planned, firm, created, new, ready, pending, waiting, queued, "
        "scheduled, not started, unstarted, to do, draft, submitted, active, ok, available, "
        "waiting for components, waiting for another wo, offen, freigegeben, "
        "下达, 已下达, 计划, 计划确认, 创建, 未开工, 未开始, 待开工, 待加工, 正常"
    ),
    State.STARTED: (
        "started, in progress, progress, in process, work in progress, wip, running, begun, partial, "
        "partially complete, partially completed, partially confirmed, in arbeit, "
        "开工, 已开工, 进行中, 生产中, 加工中, 部分完工"
    ),
    State.FINISHED: (
        "complete, completed, finished, done, closed, technically completed, fertig, erledigt, "
        "abgeschlossen, "
        "完工, 已完工, 完成, 已完成, 结案, 结算, 关闭, 已关闭"
    ),
    State.HELD: "on hold, hold, held, 暂停, 挂起",
    State.CANCELLED: "cancelled, canceled, cancel, deleted, void, storniert, 取消, 已取消, 作废, 已作废",
}
_STATE_OF = {fold(word): state for state, words in _STATES.items() for word in words.split(",")}
_STATE_ORDER = list(State)
# SAP lists several codes in a cell, most of which say nothing of progress.
_SAP_CODES = {
    **dict.fromkeys(("CRTD", "REL", "PREL", "EROF", "FREI"), State.OPEN),
    **dict.fromkeys(("PCNF", "TRÜC"), State.STARTED),
    **dict.fromkeys(("CNF", "TECO", "CLSD", "DLV", "RÜCK", "TABG", "ABGS"), State.FINISHED),
    **dict.fromkeys(("DLT", "DLFL", "LÖVM"), State.CANCELLED),
}
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr", "是", "√", "✓"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch", "否"), False),
}
_OUTSIDE = {
    **dict.fromkeys(("outside", "external", "subcontract", "pp02", "委外", "委外加工", "外协"), True),
    **dict.fromkeys(("inside", "internal", "in-house", "pp01", "pp03", "厂内", "厂内加工", "自制"), False),
}


@lru_cache(4096)
def words_of(header: str) -> str:
    """Returns the header in lower case with spaces between words: "EstSetHours" gives "est set hours"."""
    parted = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", re.sub("['’]", "", header[:100]))
    plain = "".join(c for c in unicodedata.normalize("NFKD", parted).lower() if not unicodedata.combining(c))
    return " ".join(map(_split_words, re.sub(r"[^\w/%]|_", " ", plain).split()))


def _split_words(word: str) -> str:
    """A database may give "EstSetHours" all in one case."""
    return " ".join(re.findall(_FIELD_WORD, word)) if re.fullmatch(f"({_FIELD_WORD})+", word) else word


def is_machine_word(name: str) -> bool:
    """Whether the name has a word for a kind of machine, such as "lathe"."""
    return _MACHINE_WORD.search(words_of(name)) is not None


def is_centre(header: str) -> bool:
    """Whether the header of a column of machines says that it names groups of them."""
    return _CENTRE.search(words_of(header)) is not None and "machine cent" not in words_of(header)


@lru_cache(4096, typed=True)
def state_of(cell: Cell) -> State | None:
    """Returns what a status means, or None if it is unknown or systems differ on it, as on "Confirmed"."""
    text = text_of(cell)
    codes = text.split()
    if text.isupper() and not {"LKD", "SPER"} & set(codes) and (found := _SAP_CODES.keys() & codes):
        return latest([_SAP_CODES[code] for code in found])
    return _STATE_OF.get(fold(re.sub("[-_.]", "", text)))


@lru_cache(4096)
def ticked_state(header: str) -> State | None:
    """Returns what a tick under a header such as "OpComplete" says."""
    ticks = {
        "partially|started": State.STARTED,
        "held|hold": State.HELD,
        "deleted|cancel": State.CANCELLED,
        "complete|done|finished|closed|confirmed|完工|完成|关闭": State.FINISHED,
    }
    return next((state for words, state in ticks.items() if re.search(words, words_of(header))), None)


def latest(states: list[State]) -> State | None:
    """Returns the state that is furthest on."""
    return max(states, key=_STATE_ORDER.index, default=None)


@lru_cache(4096, typed=True)
def flag_of(cell: Cell) -> bool | None:
    """Reads a cell as a yes or a no, or else returns None. A blank is a no."""
    return _FLAGS.get(fold(text_of(cell)), False if is_mark(cell) else None)


def outside_flag_of(cell: Cell) -> bool | None:
    """Reads a cell as `flag_of` does, and also words such as "external" and "in-house"."""
    return _OUTSIDE.get(fold(text_of(cell)), flag_of(cell))
