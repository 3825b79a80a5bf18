"""How ERP systems word their columns, statuses and tick boxes.

A header that `vocabulary` does not know whole is told by the words in it. The words follow the field lists
of SAP, Business Central, Odoo, ERPNext, Epicor and Kingdee.
"""

import re
import unicodedata
from functools import lru_cache

from core.formats.report import State
from core.formats.sheets.cells import Cell, fold, is_mark, text_of

_TIME = (
    r"(\b(times?|hrs?|hours?|mins?|minutes?"
    r"|secs?|seconds|days?"
    r"|durations?|dur)\b|zeit|时间|工时|時間|时长|天数)"
)
_COUNT = r"(\b(qty|quantity|pieces|pcs|yield)\b|menge|数量|數量)"
_DONE = (
    r"(\b(completed?|comp|confirmed|conf|produced"
    r"|manufactured|finished"
    r"|done|good|reported)\b|完工|完成|合格|汇报|已|^gut|^ruckgem)"
)
_SETUP = r"(\b(set ?ups?|set|changeover|prep|preparation)\b|^rust|准备|准结|换型|换模)"
_STEP = r"(\b(op|ops|opr|oper|operations?|steps?|tasks?)\b|工序)"
_ACTUAL = r"(\b(actual|act|real)\b|实际)"


def _both(first: str, second: str) -> str:
    return f"^(?=.*{first})(?=.*{second})"


# The first that fits holds. "inert" cannot change a plan; "unread" can, but no role reads it.
_PATTERNS = {
    "inert": (
        r"\b(costs?|price|burden|overhead|currency|wages?|(net|order) value|energy|power|kwh?|kg|mm|width"
        r"|(hour|hourly|labou?r|lab|bur) rate|height|diameter|thickness|temperature|created|creation|modified"
        r"|changed|updated|revision|version|company|warehouse|bin|drawing|delivered|shipped|in stock|notes?"
        r"|remarks?|comments?|scrap(ped)? (qty|quantity)|colou?r|phone|mail|(order|entry|posting) date)\b"
        r"|^(plant|site|length|mass|volume|rev)\b|单价|金额|成本|价格|费|能耗|功率|重量|长度|创建|修改|版本|工厂"
        r"|仓库|已交|库存|报废数|备注|单据日期"
    ),
    "format": r"\b(std|standard|time|run|rate|hours) (format|factor|method)$|^run basis$",
    "unit": r"(?<!\bper )(?<!/)\b(units?|uom|um)( of meas\w*)?( code)?$|单位$|einheit$",
    "actual_start": _both(_ACTUAL, r"(\b(start|started|begin)\b|开始|开工)") + r"|^started (at|on)$",
    "actual_end": _both(_ACTUAL, r"(\b(end|finish|completion)\b|结束|完工|完成)(?!数)")
    + r"|^(finished|completed) (at|on|date)$|^date (finished|completed)$",
    "actual_machine": _both(_ACTUAL, r"(\b(machine|resource|work ?cent(er|re))( id| no)?$|设备$|机台$)"),
    "remaining": _both(r"(\b(remaining|open|balance|left|outstanding)\b|剩余|未完)", _COUNT),
    "done": _both(f"({_DONE}|{_ACTUAL})", _COUNT) + "|^yield$",
    "spent": _both(f"({_ACTUAL}|\\b(confirmed|booked|spent)\\b)", f"({_TIME}|work)"),
    "unread": (
        _both(_SETUP, _DONE)
        + r"|%|\b(percent|pct|progress|overlap|send ahead|transfer (batch|qty|quantity)|concurrent|splits?"
        r"|scrap|crew|operators|workers|ops per part|cavities|breaks?|lunch)\b|重叠|人数|休息|进度|损耗"
    ),
    "order_status": _both(r"(\b(order|job|wo|mo)\b|订单|工单)", r"(\b(status|state)\b|状态)"),
    "status": (
        r"\b(status|state)\b|状态|狀態"
        r"|^((op|opr|operation|step|job|order|prod) )?(is )?(partially )?"
        r"(completed?|done|finished|closed"
        r"|confirmed|deleted|cancell?ed"
        r"|started|held|on hold)$|^(是否|已)(完工|完成|关闭)$"
    ),
    "per": (
        r"\b(base|basis|reference|ref) (qty|quantity)\b|^(std|time) basis$|^per( (qty|quantity|pieces))?$"
        r"|basismenge|基本批量|基本数量|基准数量|基数"
    ),
    "queue": r"\bque(ue|uing|ueing)?\b|排队",
    "lead": (
        r"\blead\b|\bdays out\b|\b(outside"
        r"|subcontract\w*"
        r"|turnaround) (days|time)|提前期|(委外|外协)(周期|天数)"
    ),
    "outside": (
        r"\b(outside|sub ?contract\w*|outsourc\w*"
        r"|external|osp|vendor"
        r"|supplier)\b|^control key$|委外|外协|供应商"
        r"|^加工类型$"
    ),
    "wait": r"\bwait(ing)?\b|liegezeit|等待",
    "move": r"^move$|移动|搬运|转运|传送|运输|" + _both(r"\b(move|transport|transfer|travel)", _TIME),
    "teardown": r"\b(tear ?down|clean ?up)\b|拆卸",
    "scheduled": (
        r"\b(starting|ending|sched\w*|planned|basic)\b.*\b(start|end|finish|date)|^(starting|ending) time$"
        r"|计划(开始|结束|开工|完工|完成)"
    ),
    "parent_step": _both(r"(\bparent\b|父|上级)", _STEP) + r"|^related operation$",
    "parent": r"\b(parent|superior)\b|^(feeds|goes into|used in|next assembly)|父|上级|上层",
    "after": r"\b(predecessors?|preds?|depends"
    r"|dependenc\w+|blocked by"
    r"|waits for|prerequisites?)\b|^after\b|紧前|前置"
    r"|^components$"
    r"|^(previous|prev"
    r"|preceding|child) ",
    "next": r"\bsuccessors?\b|^(next|following) " + _STEP + "|紧后|后续|下道",
    "line": r"^(assembly|asm) (seq|sequence)$|\border line( no)?$|^routing reference no$|订单行号",
    "customer": r"\b(customer|client|cust|kunde)\b(?!.*\b(date|due|qty|po|order)\b)|客户(名称)?$|客戶",
    "efficiency": r"\befficiency\b|效率",
    "count": (
        r"^(no|number|num|qty) (of )?(machines"
        r"|resources|stations"
        r"|units)$|^machine (count|qty)$|台数|设备数|机器数"
    ),
    "capacity": r"\bcapacity\b|产能",
    "step_quantity": _both(_STEP, _COUNT) + r"|^(run|input) (qty|quantity)$|vorgangsmenge",
    "fixed": _SETUP,
    "labour": r"\b(labou?r|man|personnel)\b|人工",
    "speed": r"^(speed|rate|output|throughput|速度)\b",
    "worker": r"^(worker|operator|employee|setter|person)( (name|id|no|code))?$|操作[工员]|工人|员工",
    "tool": r"^(tool|tooling|fixture|jig|mou?ld|die)( (name|id|no|code))?$|工装|夹具|模具",
    "time": r"\b(pcs?|pieces?|parts|units) ?(/|per) ?(h|hr|hour|min|minute)\b|\b(prod|production) standard\b"
    r"|^(std|standard) value",
    "machine": r"\b(machines?|work ?cent(er|re)s?|workstations?)\b(?!.*"
    + _TIME
    + r")(?!.*\d)|(机器|设备|机床)(编?号)?$",
}
_COMPILED = {meaning: re.compile(pattern) for meaning, pattern in _PATTERNS.items()}
_MACHINE_WORD = re.compile(
    r"lathe|mill|drill|saw|grind|press|cnc|laser|weld|oven|furnace|kiln|robot|bench|cell|line|mach|router|booth"
    r"|edm|cmm|turn|bor(e|ing)|hone|punch|brake|shear|wash|paint|pack|assembl|inspect|polish|station|centre|center"
    r"|cut|bend|coat|deburr|dreh|fras|bohr|sage|schleif|torn|fres|trapan|床|机|機|炉|台|线|中心|盤"
)
_CENTRE = re.compile(r"work ?cent|^wc\b|\b(centre|center|cell|group|grp|type)\b|arbeitsplatz|工作中心|组")
_FIELD_WORD = (
    "subcontract|production|operation|completed|confirmed|remaining|quantity|standard|assembly|complete|customer"
    "|actual|closed|format|parent|status|basis|hours|order|queue|setup|start|date|days|done|lead|move|prod|time|unit"
    "|wait|act|end|est|hrs|job|opr|out|qty|que|run|seq|set|std|op"
)
_STATES = {
    State.OPEN: (
        "open, released, planned, firm planned, "
        "firm, created, new, "
        "ready, pending, waiting, queued, scheduled, "
        "not started, unstarted, to do, draft, submitted, active, ok, available, waiting for components, "
        "waiting for another wo, offen, "
        "freigegeben, 下达, "
        "已下达, 计划, 计划确认, 创建, 未开工, 未开始, 待开工, "
        "待加工, 正常"
    ),
    State.STARTED: (
        "started, in progress, progress, in process, work in progress, wip, running, begun, partial, "
        "partially complete, partially "
        "completed, partially "
        "confirmed, in arbeit, 开工, 已开工, 进行中, 生产中, "
        "加工中, 部分完工"
    ),
    State.FINISHED: (
        "complete, completed, finished, done, "
        "closed, technically "
        "completed, fertig, erledigt, abgeschlossen, "
        "完工, 已完工, 完成, 已完成, 结案, 结算, 关闭, 已关闭"
    ),
    State.CANCELLED: "cancelled, canceled, cancel, deleted, void, storniert, 取消, 已取消, 作废, 已作废",
}
_STATE_OF = {fold(word): state for state, words in _STATES.items() for word in words.split(",")}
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
    """In lower case, with spaces between: "EstSetHours" gives "est set hours"."""
    parted = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", re.sub("['’]", "", header[:100]))
    plain = "".join(c for c in unicodedata.normalize("NFKD", parted).lower() if not unicodedata.combining(c))
    return " ".join(map(_parted, re.sub(r"[^\w/%]|_", " ", plain).split()))


def _parted(word: str) -> str:
    """A database may give "EstSetHours" all in one case."""
    return " ".join(re.findall(_FIELD_WORD, word)) if re.fullmatch(f"({_FIELD_WORD})+", word) else word


@lru_cache(4096)
def export_meaning(header: str) -> str | None:
    """What is in brackets, such as a unit, does not count."""
    words = words_of(re.sub(r"[(\[（【].*", "", header, flags=re.DOTALL))
    if re.search(r"\b(kg|g|lbs?|mm|kwh?|eur|usd)\b|[€$¥£]|\W元", header, re.IGNORECASE):
        return "inert"
    if re.search("efficiency|效率", words):
        return "efficiency"
    return next((meaning for meaning, pattern in _COMPILED.items() if pattern.search(words)), None)


def names_time(header: str) -> bool:
    return re.search(f"{_TIME}|分钟|小时|秒", words_of(header)) is not None


def is_machine_word(name: str) -> bool:
    return _MACHINE_WORD.search(words_of(name)) is not None


def is_centre(header: str) -> bool:
    """For a column of machines: whether it names groups of them."""
    return _CENTRE.search(words_of(header)) is not None and "machine cent" not in words_of(header)


def state_of(cell: Cell) -> State | None:
    """None for a word that is unknown, or that systems use differently, such as "Confirmed" or "On hold"."""
    text = text_of(cell)
    codes = text.split()
    if text.isupper() and not {"LKD", "SPER"} & set(codes) and (found := _SAP_CODES.keys() & codes):
        return latest([_SAP_CODES[code] for code in found])
    return _STATE_OF.get(fold(re.sub("[-_.]", "", text)))


def ticked_state(header: str) -> State | None:
    """What a tick under a header such as "OpComplete" says."""
    ticks = {
        "partially|started": State.STARTED,
        "held|hold": State.HELD,
        "deleted|cancel": State.CANCELLED,
        "complete|done|finished|closed|confirmed|完工|完成|关闭": State.FINISHED,
    }
    return next((state for words, state in ticks.items() if re.search(words, words_of(header))), None)


def latest(states: list[State]) -> State | None:
    return max(states, key=list(State).index, default=None)


def flag_of(cell: Cell) -> bool | None:
    """None if it is neither a yes nor a no. A blank is a no."""
    return _FLAGS.get(fold(text_of(cell)), False if is_mark(cell) else None)


def outside_flag_of(cell: Cell) -> bool | None:
    return _OUTSIDE.get(fold(text_of(cell)), flag_of(cell))
