"""Everything that a column can hold. Of the patterns, the first that fits both header and cells holds.

The words follow the field lists of SAP, Business Central, Odoo, ERPNext, Epicor, JobBOSS and Kingdee.
"""

from functools import cache
from typing import Any

from core.formats.tables.field import Cells, Field, Key
from core.i18n import N_

TIME = (
    r"(\b(times?|hrs?|hours?|mins?|minutes?|secs?|seconds|days?|durations?|dur|tempo|tiempo|temps|horas|duracao)\b"
    r"|zeit|dauer|时间|工时|時間|时长|天数)"
)
WORK_LEFT = r"(\b(to go|remaining|remain|rem|left|outstanding|balance|open)\b|剩余|未完)"
_COUNT = r"(\b(qty|quantity|pieces|pcs|yield|qtd|qtde|quantidade|cantidad)\b|menge|数量|數量)"
_DONE = (
    r"(\b(completed?|comp|confirmed|conf|produced|manufactured|finished|done|good|reported)\b"
    r"|完工|完成|合格|汇报|已|^gut|^ruckgem)"
)
_SETUP = r"(\b(set ?ups?|set|changeover|prep|preparation)\b|^rust|准备|准结|换型|换模)"
_STEP = r"(\b(op|ops|ope|opr|oper|oprn|operations?|steps?|tasks?)\b|工序)"
_ACTUAL = r"(\b(actual|act|real)\b|实际)"
_OVEN = "(oven|furnace|kiln|bath|washer)"
_NUMBER = r"(no|nr|num|number|ref|id|key|code)"
_TIMES = ("fixed", "teardown", "wait", "time")
_HOURS = "machines workers shifts"
_SPANS = f"{_HOURS} overtime downtime setups travel"
_ORDERS = "routings orders"
_PROGRESS = "routings progress"


def _both(first: str, second: str) -> str:
    return f"^(?=.*{first})(?=.*{second})"


_DECLARED = (
    Field(
        "limit",
        pattern=_both(
            r"(\b(max|maximum|longest|limit)\b|最大|最长|上限)", f"({TIME}|wait|queue|hold|lag|delay|等待)"
        ),
        cells=Cells.AMOUNTS,
        overrides=True,
    ),
    Field(
        "availability",
        pattern=_both(r"\b(available|availability)\b", r"\b(hours|hrs|minutes)\b"),
        overrides=True,
    ),
    Field(
        "oven_size",
        N_("Oven size"),
        "machines",
        Cells.AMOUNTS,
        title="Oven size, 炉容量",
        pattern=(
            rf"\b({_OVEN} (size|capacity)|(batch|load|charge) capacity|max\w* (load|charge) (size|weight))\b"
            "|炉容|最大装炉"
        ),
        overrides=True,
        likely=("oven_size",),
        key=Key("machine", "capacity", "amount"),
    ),
    Field(
        "size",
        N_("Size in the oven"),
        "routings",
        Cells.AMOUNTS,
        title="Size in the oven, 占炉量",
        pattern=rf"\b(size in (the )?{_OVEN}|{_OVEN} (space|load)|(load|charge) (size|weight))\b|占炉|装炉量",
        overrides=True,
        likely=("size", "per"),
        key=Key("operation", "size", "amount"),
    ),
    Field(
        "measure",
        pattern=r"\b(kgs?|g|lbs?|tons?|tonnes?|mm|kwh?|eur|usd)\b|[€$¥£]|\W元|千克|公斤|吨|^weight t$",
        overrides=True,
    ),
    Field(
        "efficiency",
        N_("Efficiency in %"),
        "machines",
        pattern="efficiency|效率",
        asked=True,
        likely=("efficiency",),
    ),
    Field(
        "time_per_person",
        pattern=_both(r"\b(person|man|head|operator)\b", r"\b(hour|hr) (rate|output)\b"),
        cells=Cells.AMOUNTS,
        likely=("time",),
    ),
    Field(
        "inert",
        words=(
            "Note, notes, remark, remarks, comment, comments, customer, total, sum, total time, average, "
            "avg, mean, max, cost, price, unit price, rate, status, operator, worker, workers, tool, "
            "drawing, revision, rev, distance, operators, crew, minimum, maximum, best, best time, "
            "shortest, predecessor, predecessors, successor, previous op, next op, alternatives, "
            "number of operations, number of machines, 紧前工序, 紧后工序, 前置工序, 工序数, 机器数, "
            "可选机器数, shortest time, fastest, min time, max time, average time, avg time, mean time, "
            "最短时间, 最长时间, 平均时间, 总时间, 总工时, 备注, 客户, 合计, 总计, 小计, 平均, 成本, 单价, "
            "价格, 状态, 人数, 距离, 備註"
        ),
        pattern=(
            r"\b(costs?|price|burden|overhead|currency|wages?|(net|order) value|energy|power|width|gl"
            r"|(hour|hourly|labou?r|lab|bur) rate|height|diameter|thickness|temperature|created|creation"
            r"|modified|changed|updated|revision|version|company|warehouse|bin|drawing|delivered|shipped"
            r"|in stock|on hand|notes?|remarks?|comments?|colou?r|phone|mail|(order|entry|posting) date"
            r"|(cust|customer) (po|order)|(net|gross|unit|part|total) weight|ship to|sold to)\b"
            r"|^(plant|site|length|mass|volume|rev)\b|^(min|avg|average|mean|best|shortest) time$"
            r"|单价|金额|成本|价格|费|能耗|功率|重量|长度|创建|修改|版本|工厂|仓库|已交|库存|备注|单据日期"
            r"|^(最短|平均)时间$"
        ),
    ),
    Field(
        "format",
        N_("Format of the run time"),
        "routings",
        pattern=r"\b(std|standard|time|run|rate|hours) (format|factor|method)$|^run basis$",
        likely=("format",),
    ),
    Field(
        "unit",
        N_("Time unit"),
        "routings",
        words="Unit, time unit, uom, 单位, 时间单位",
        pattern=r"(?<!\bper )(?<!/)\b(units?|uom|um)( of meas\w*)?( code)?$|单位$|einheit$",
        repeats=True,
        likely=("unit",),
    ),
    Field(
        "actual_start",
        N_("Actual start"),
        _PROGRESS,
        pattern=_both(_ACTUAL, r"(\b(start|started|begin)\b|开始|开工)") + r"|^started (at|on)$",
    ),
    Field(
        "actual_end",
        N_("Actual end"),
        _PROGRESS,
        pattern=_both(_ACTUAL, r"(\b(end|finish|completion)\b|结束|完工|完成)(?!数)")
        + r"|^(finished|completed) (at|on|date)$|^date (finished|completed)$",
    ),
    Field(
        "actual_machine",
        N_("Actual machine"),
        _PROGRESS,
        Cells.NAMES,
        pattern=_both(_ACTUAL, r"(\b(machine|resource|work ?cent(er|re))( id| no)?$|设备$|机台$)"),
    ),
    Field(
        "scrap",
        N_("Pieces scrapped"),
        _PROGRESS,
        Cells.AMOUNTS,
        pattern=_both(r"(\b(scrap|scrapped|rejected|reject|loss)\b|报废)", f"({_COUNT}|数$)") + "|^scrapped$",
        likely=("scrap",),
    ),
    Field(
        "remaining",
        N_("Pieces left"),
        f"{_PROGRESS} orders",
        Cells.AMOUNTS,
        pattern=_both(WORK_LEFT, f"({_COUNT}|\\bparts\\b)"),
        likely=("remaining",),
    ),
    Field(
        "done",
        N_("Pieces done"),
        f"{_PROGRESS} orders",
        Cells.AMOUNTS,
        title="Pieces done, 完工数量",
        pattern=_both(f"({_DONE}|{_ACTUAL})", _COUNT) + "|^yield$",
        yields=r"\b(order|job)\b",
        likely=("done",),
    ),
    Field("spent", pattern=_both(f"({_ACTUAL}|\\b(confirmed|booked|spent)\\b)", f"({TIME}|work)")),
    Field(
        "crew",
        N_("People who share the run time"),
        "routings",
        Cells.AMOUNTS,
        pattern=r"\b(crew|operators|workers|persons|headcount)\b|人数",
        asked=True,
        likely=("crew",),
    ),
    Field(
        "send_ahead",
        N_("Transfer quantity"),
        "routings",
        Cells.AMOUNTS,
        title="Transfer quantity, 转移批量",
        pattern=(
            r"\b(send ?ahead|transfer|overlap) (batch|lot|qty|quantity|pieces)\b"
            "|(转移|传送|重叠)(批量|数量)"
        ),
        likely=("send_ahead",),
        key=Key("operation", "send_ahead", "amount"),
    ),
    Field(
        "per_trip",
        N_("Pieces per AGV load"),
        _ORDERS,
        Cells.AMOUNTS,
        title="Pieces per AGV load, 每车数量",
        pattern=r"(\bper |/ ?)(pallet|trip|agv)\b|\bpallet (qty|quantity)\b|每(托盘?|车|趟)(数量|件数)",
        likely=("per_trip",),
        key=Key("job", "per_trip", "amount"),
    ),
    Field(
        "unattended",
        N_("Tick: runs on after the shift"),
        "routings machines",
        Cells.TICKS,
        title="Unattended, 无人运行",
        pattern=r"\b(unattended|unmanned|lights ?out)\b|无人|熄灯",
        likely=("unattended",),
        key=Key("operation machine", "unattended", "tick"),
    ),
    Field(
        "whole_cycles",
        N_("Tick: whole cycles"),
        "routings",
        Cells.TICKS,
        title="Whole cycles, 整周期",
        pattern=r"\b(whole|full) cycles?\b|整周期",
        likely=("whole_cycles",),
        key=Key("operation", "whole_cycles", "tick"),
    ),
    Field(
        "on_hold",
        N_("Tick: on hold"),
        "routings",
        Cells.TICKS,
        title="On hold, 暂停",
        pattern=r"^hold$|^(是否)?(暂停|挂起)$",
        likely=("on_hold",),
        key=Key("operation", "on_hold", "tick", of_order=True),
    ),
    Field(
        "step_family",
        N_("Step family"),
        "routings",
        Cells.NAMES,
        title="Step family, 工序产品族",
        pattern=_both(_STEP, r"(\bfamily\b|族)"),
        likely=("step_family",),
        key=Key("operation", "family", "family"),
    ),
    Field(
        "unread",
        pattern=(
            _both(_SETUP, _DONE)
            + r"|%|\b(percent|pct|progress|overlap|send ahead|transfer (batch|qty|quantity)|concurrent"
            r"|splits?|scrap|ops per part|breaks?|lunch)\b|重叠|休息|进度|损耗"
        ),
        likely=(),
    ),
    Field(
        "status",
        N_("Status"),
        f"{_PROGRESS} orders",
        pattern=(
            r"\b(status|state)\b|状态|狀態"
            r"|^((op|opr|operation|step|job|order|prod) )?(is )?(partially )?"
            r"(completed?|done|finished|closed|confirmed|deleted|cancell?ed|started|held|on hold)$"
            r"|^(是否|已)(完工|完成|关闭)$"
        ),
        repeats=True,
        likely=("status",),
    ),
    Field(
        "per",
        N_("Base quantity"),
        "routings bills",
        title="Per, 基本批量",
        pattern=(
            r"\b(base|basis|reference|ref) (qty|quantity)\b|^(std|time) basis$|^per( (qty|quantity|pieces))?$"
            r"|basismenge|基本批量|基本数量|基准数量|基数"
        ),
        likely=("per",),
    ),
    Field("cavities", pattern=r"\bcavities\b|模穴|穴数", cells=Cells.AMOUNTS, likely=("per",)),
    Field("lot_size", likely=("per", "quantity")),
    Field(
        "queue", N_("Queue time, left out"), "routings", pattern=r"\bque(ue|uing|ueing)?\b|排队", repeats=True
    ),
    Field(
        "lead",
        N_("Lead time outside"),
        "routings",
        Cells.AMOUNTS,
        pattern=(
            r"\blead\b|\bdays out\b|\b(outside|subcontract\w*|turnaround) (days|time)"
            r"|提前期|(委外|外协)(周期|天数)"
        ),
        likely=("lead",),
    ),
    Field(
        "outside",
        N_("Outside work"),
        "routings machines",
        title="Outside, 委外",
        # "Work centre or vendor" says where a step is done, and is no tick.
        pattern=(
            r"^(?!.*(cent|\bwc\b|machine|\barea\b|\bdept\b|resource))"
            r".*\b(outside|sub ?contract\w*|outsourc\w*|external|osp|vendor|supplier)\b"
            r"|^control key$|委外|外协|供应商|^加工类型$"
        ),
        yields="vendor|supplier|供应商",
        likely=("outside",),
    ),
    Field(
        "wait",
        N_("Wait after the step"),
        "routings",
        Cells.AMOUNTS,
        title="Wait, 等待时间",
        pattern=r"\bwait(ing)?\b|liegezeit|等待",
        likely=("wait",),
    ),
    Field(
        "move",
        N_("Move time"),
        "routings",
        Cells.AMOUNTS,
        pattern=r"^move$|移动|搬运|转运|传送|运输|" + _both(r"\b(move|transport|transfer|travel)", TIME),
        stands_in={"travel": "time"},
        likely=("move",),
    ),
    Field(
        "teardown",
        N_("Added to the fixed time"),
        "routings machines",
        Cells.AMOUNTS,
        pattern=r"\b(tear ?down|clean ?up)\b|拆卸",
        repeats=True,
        likely=("teardown",),
    ),
    Field(
        "release",
        N_("Release"),
        _ORDERS,
        Cells.MOMENTS,
        words=(
            "Release, release date, release time, released, ready, ready time, ready date, earliest start, "
            "arrival, arrival time, arrival date, available, available from, not before, freigabe, "
            "投放时间, 投放日期, 释放时间, 释放日期, 到达时间, 下达日期, 下达时间, 最早开始, 最早开始时间, "
            "最早开工, 投产日期, 投料日期, 开工日期, material available, material date, 齐套日期, 到料日期"
        ),
        pattern=(
            r"\b(material|matl|mtl)s? (due|avail\w*|arriv\w*|deliver\w*|ready|eta)\b|\bearliest start"
            r"|\brelease date|投放|投产|到料"
        ),
        hint=r"\b(release|earliest)\b(?! (no|nr|num|number)\b)",
        stands_in={"machines": "free_from"},
        likely=("release",),
    ),
    Field(
        "step_release",
        N_("Material date"),
        "routings",
        Cells.MOMENTS,
        title="Material date, 到料日期",
        pattern=r"\b(material|matl|mtl)s? (date|due|avail\w*|arriv\w*|deliver\w*|ready|eta)\b|到料|齐套",
        likely=("step_release",),
        key=Key("operation", "release", "moment", of_order=True),
    ),
    Field(
        "due",
        N_("Due"),
        _ORDERS,
        Cells.MOMENTS,
        words=(
            "Due, due date, due time, due by, deadline, delivery, delivery date, need date, need by, "
            "required date, required by, ship date, promise date, promised, finish by, termin, "
            "liefertermin, echeance, 交期, 交货期, 交货日期, 交货时间, 交付日期, 交付时间, 截止日期, "
            "截止时间, 完工期限, 需求日期, 交貨期, req due date, promised date"
        ),
        pattern=(
            rf"^(?!.*{_COUNT}).*(\b(due|deadline|promised?|entrega)\b|\bdeliver|completion date"
            r"|\bmust (end|finish)|^(req|ship) by$|交期|交货|交付|完[成工]日期|要求完)"
        ),
        prefers=r"\bdue\b",
        yields=_STEP,
    ),
    Field(
        "scheduled",
        pattern=(
            r"\b(starting|ending|sched\w*|planned|basic|latest)\b.*\b(start|end|finish|date)"
            r"|^(starting|ending) time$|计划(开始|结束|开工|完工|完成)"
        ),
    ),
    Field(
        "from",
        N_("From"),
        _SPANS,
        words=(
            "From, origin, source, start, begin, start time, start date, shift start, from family, "
            "from machine, from place, from location, von, 从, 起点, 出发地, 开始, 开始时间, 开始日期, 起始"
        ),
        pattern=r"^from\b|\bfrom$|\b(start|begin)( (time|date|at))*$|开始",
        stands_in={"orders": "release", "progress": "actual_start"},
    ),
    Field(
        "to",
        N_("To"),
        _SPANS,
        words=(
            "To, destination, target, end, until, end time, end date, finish, shift end, to family, "
            "to machine, to place, to location, nach, bis, 到, 至, 终点, 目的地, 结束, 结束时间, 结束日期"
        ),
        pattern=r"^to\b(?! (go|do|make|produce))|\b(to|until)$|\b(end|finish)( (time|date|at))*$|结束",
        stands_in={"orders": "due", "progress": "actual_end"},
    ),
    Field(
        "holiday",
        cells=Cells.DATES,
        pattern=r"\b(holidays?|closed|closure|feiertag|feriado|festivo)\b|假|休息日",
        stands_in={"downtime": "from"},
    ),
    Field("free_from", N_("Free from"), "machines", Cells.MOMENTS),
    Field(
        "parent_step",
        N_("Step of the parent order"),
        "orders",
        pattern=_both(r"(\bparent\b|父|上级)", _STEP) + r"|^related operation$",
    ),
    Field(
        "parent",
        N_("Parent order"),
        _ORDERS,
        Cells.NAMES,
        pattern=r"\b(parent|superior)\b|^(feeds|goes into|used in|next assembly)|父|上级|上层",
        likely=("parent",),
    ),
    Field("made_for", N_("Made for"), "orders", Cells.NAMES, words="Made for, 所属订单"),
    Field("served", N_("Components in stock"), "orders", Cells.TICKS, words="Components in stock, 组件已齐"),
    Field("assembly", N_("Product"), "bills", title="Product, 产品"),
    Field("component", N_("Component"), "bills", title="Component, 组件"),
    Field("usage", N_("Quantity per piece"), "bills", title="Quantity per piece, 单位用量"),
    Field("level", N_("Level"), "bills"),
    Field(
        "after",
        N_("Predecessors"),
        _ORDERS,
        title="After, 前置订单",
        pattern=(
            r"\b(predecessors?|preds?|depends|dependenc\w+|blocked by|waits for|prerequisites?)\b|^after\b"
            r"|紧前|前置|^components$|^(previous|prev|preceding|child) "
        ),
        likely=("after",),
    ),
    Field(
        "next",
        N_("Next steps"),
        "routings",
        pattern=rf"\bsuccessors?\b|^(next|following) {_STEP}|紧后|后续|下道",
        likely=("next",),
    ),
    Field(
        "line",
        N_("Line of the order"),
        "routings",
        pattern=r"^(assembly|asm) (seq|sequence)$|\border line( no)?$|^routing reference no$|订单行号",
        likely=("line",),
    ),
    Field(
        "customer",
        N_("Customer"),
        _ORDERS,
        Cells.NAMES,
        title="Customer, 客户",
        pattern=r"\b(customer|client|cliente|cust|kunde)\b(?!.*\b(date|due|qty|po|order)\b)|客户(名称)?$|客戶",
        prefers=r"\bname\b|名称",
    ),
    Field(
        "count",
        N_("How many there are"),
        "machines tools",
        Cells.AMOUNTS,
        title="Count, 数量",
        pattern=(
            r"^(no|number|num|qty) (of )?(machines|resources|stations|units)$|^machine (count|qty)$"
            r"|台数|设备数|机器数"
        ),
        likely=("count",),
    ),
    Field("capacity", pattern=r"\bcapacity\b|产能", likely=("count", "oven_size")),
    Field(
        "step_quantity",
        N_("Quantity of this step"),
        "routings",
        Cells.AMOUNTS,
        title="Step quantity, 工序数量",
        pattern=_both(_STEP, _COUNT) + r"|^(run|input) (qty|quantity)$|vorgangsmenge",
        key=Key("operation", "quantity", "amount", of_order=True),
    ),
    Field("once", N_("Tick: the time is for any quantity"), "routings"),
    Field(
        "machine_fixed",
        N_("Fixed time on this machine"),
        "routings",
        title="Fixed on this machine, 本机固定时间",
    ),
    Field(
        "change",
        N_("Tool change"),
        "tools",
        Cells.AMOUNTS,
        title="Tool change, 换工装时间",
        pattern=r"^((tool|mou?ld|die) change|change time|mount(ing)? time)\b|换工装|[装上]模时间",
        likely=("change", "fixed"),
        key=Key("tool", "change", "time"),
    ),
    Field(
        "fixed",
        N_("Fixed time"),
        "routings machines",
        Cells.AMOUNTS,
        words=(
            "Fixed, fixed time, setup, setup time, changeover, changeover time, preparation time, "
            "prep time, rustzeit, 固定时间, 准备时间, 准备工时, 准结时间, 装夹时间, 换型时间, 换模时间, "
            "调整时间, 切换时间"
        ),
        pattern=_SETUP,
        yields=WORK_LEFT,
        stands_in={"setups": "time", "tools": "change"},
        likely=_TIMES,
    ),
    Field(
        "labour",
        cells=Cells.AMOUNTS,
        pattern=r"\b(labou?r|man|personnel)\b|人工",
        likely=_TIMES,
    ),
    Field(
        "speed",
        N_("Pieces per unit of time"),
        "machines",
        Cells.AMOUNTS,
        pattern=r"\b(speed|throughput)\b|^(run )?(rate|output)\b|速度",
        likely=("speed", "time"),
    ),
    Field(
        "worker",
        N_("Worker"),
        f"routings {_HOURS} overtime downtime",
        title="Worker, 工人",
        pattern=r"^(worker|operator|employee|setter|person)( (name|id|no|code))?$|操作[工员]|工人|员工",
        likely=("worker",),
    ),
    Field(
        "tool",
        N_("Tool"),
        "routings tools downtime",
        title="Tool, 工装",
        pattern=r"^(tool|tooling|fixture|jig|mou?ld|die)( (name|id|no|code))?$|工装|夹具|模具",
        likely=("tool",),
    ),
    Field(
        "days",
        N_("Days"),
        _HOURS,
        words="Days, day, weekdays, weekday, working days, 工作日, 星期",
        pattern=r"\bday ?of ?(the )?week\b|\bweek ?day\b",
        likely=_TIMES,
    ),
    Field(
        "time",
        N_("Time"),
        "routings setups travel",
        Cells.AMOUNTS,
        words=(
            "Time, times, duration, durations, processing time, processing times, process time, proc time, "
            "pt, run time, run, cycle time, cycle, operation time, op time, machining time, machine time, "
            "unit time, standard time, std time, piece time, travel time, transport time, minutes, mins, "
            "min, hours, hrs, seconds, zeit, dauer, bearbeitungszeit, maschinenzeit, temps, duree, tiempo, "
            "时间, 加工时间, 工时, 单件工时, 标准工时, 加工工时, 单件时间, 工序时间, 处理时间, 加工时长, "
            "时长, 用时, 耗时, 运输时间, 搬运时间, 時間, 加工時間, 工時, dur, prod standard"
        ),
        pattern=(
            r"\b(pcs?|pieces?|parts|units) ?(/|per) ?(h|hr|hour|min|minute)\b|\b(prod|production) standard\b"
            r"|^(std|standard) value|总时间|总工时|"
            + _both(
                r"(\b(run|process\w*|machin\w*|cycle|est\w*|total|planned|std|standard|op|oper|operation"
                rf"|expected|manual|pc|piece|unit)\b|{WORK_LEFT}|加工|单件)",
                TIME,
            )
        ),
        hint=rf"^(?!.*\b(idle|start|end|finish|down|delay)\b).*{TIME}",
        repeats=True,
        likely=_TIMES,
    ),
    Field("times", N_("Machine time"), "routings", repeats=True),
    Field(
        "quantity",
        N_("Quantity"),
        _ORDERS,
        Cells.AMOUNTS,
        words=(
            "Quantity, qty, pieces, pcs, units, amount, count, lot size, batch size, order qty, "
            "order quantity, prod qty, demand, menge, stuckzahl, quantite, cantidad, 数量, 批量, 件数, "
            "订单数量, 數量"
        ),
        pattern=r"\b(qty|quantity|qtd|qtde|quantidade|cantidad)\b|menge|数量|數量|^(lot|batch) size",
        prefers=r"\b(make|manufacture|produce|prod)\b",
        yields=r"^(batch|lot|amount|count|units|sales)\b|\bper\b",
        stands_in={"machines": "count", "tools": "count"},
        likely=("quantity", "per", "step_quantity"),
    ),
    Field(
        "machine",
        N_("Machine"),
        f"routings {_HOURS} overtime downtime setups",
        Cells.NAMES,
        words=(
            "Machine, machines, work center, work centre, workstation, resource, resources, equipment, wc, "
            "mc, mach, station, maschine, arbeitsplatz, maquina, 机器, 设备, 机床, 机台, 工作中心, 工位, "
            "资源, machine sequence, machine order, 机器顺序, 機器, 設備, 機台, resource group, "
            "resource grp, machine group, machine center, machine centre, workcenters, work centers, "
            "work centres, work ctr, workstation type, 设备组, eqp"
        ),
        pattern=(
            r"\b(machines?|work ?cent(er|re)s?|workstations?|wc"
            r"|(centro|posto|puesto|poste)( de)? (trab|trav)\w+)\b"
            r"(?!.*\d)|(机器|设备|机床)(编?号)?$"
        ),
        yields=r"\b(desc\w*|name|text)\b|名称|描述",
        stands_in={"progress": "actual_machine"},
        repeats=True,
        likely=("machine",),
    ),
    Field("centre", N_("Work centre"), "routings machines", title="Work centre, 工作中心"),
    Field(
        "step",
        N_("Step"),
        _PROGRESS,
        Cells.NAMES,
        words=(
            "Step, seq, sequence, op seq, operation seq, operation sequence, op order, operation order, "
            "stage, routing step, process step, position, pos, schritt, etape, paso, 工序顺序, 步骤, 工步, "
            "顺序, 工序号, 工序序号, 加工顺序, opr seq, oper seq, manufacturing order operation"
        ),
        pattern=rf"{_STEP} ({_NUMBER}|seq\w*)$|^seq\w*( {_NUMBER})?$",
        yields=r"^(stage|pos)",
        likely=("step",),
    ),
    Field("number", N_("Operation number"), "routings", title="Operation number, 工序编号"),
    Field("label", N_("Job and step"), "routings"),
    Field(
        "operation",
        N_("Operation's name"),
        "routings",
        Cells.NAMES,
        words=(
            "Operation, operations, op, oper, opn, opr, oprn, task, process, activity, vorgang, "
            "arbeitsgang, operacion, operacao, 工序名称, 工序, 操作, 工艺, 工序内容, 工序说明, "
            "operation activity, operation text, operation short text, mfg order operation text"
        ),
        pattern=rf"{_STEP} (desc\w*|name|text)$",
        stands_in={"progress": "step"},
    ),
    Field(
        "job",
        N_("Job"),
        f"{_PROGRESS} orders",
        Cells.NAMES,
        words="Job, jobs, lot, batch, workpiece, 工件, 作业, 任务, 批次, 作業",
        title="Job, 订单",
        pattern=rf"\bjob {_NUMBER}$",
        yields=r"^(batch|lot|批次|任务)",
    ),
    Field(
        "order",
        cells=Cells.NAMES,
        words=(
            "Order, work order, production order, sales order, shop order, job order, manufacturing order, "
            "wo, mo, po, auftrag, fertigungsauftrag, ordre, commande, orden, pedido, 订单, 工单, 生产订单, "
            "生产工单, 单, 訂單, 工單, prod order, mfg order, works order, process order, ordem"
        ),
        pattern=rf"\b(wo|mo|order|ord) {_NUMBER}$|^(ordem|orden|ordre) de\b|单号$",
        prefers=r"^(manuf|prod|mfg|mo\b|生产)",
        yields=r"^(sales|po\b|so\b|purchase|销售)",
    ),
    Field(
        "part",
        N_("Part"),
        _ORDERS,
        Cells.NAMES,
        words=(
            "Part, product, component, item, article, sku, pn, material number, material code, material no, "
            "artikel, teil, item to manufacture, production item, 零件, 产品, 物料, 料, 品, 图, 部件, 產品"
        ),
        yields=r"\b(desc\w*|name|component)\b|名称|描述",
    ),
    Field(
        "routing",
        cells=Cells.NAMES,
        pattern=rf"^(routing|route|bom|bill of materials?|arbeitsplan|stuckliste)( {_NUMBER})?$",
    ),
    Field("weight", N_("Priority"), _ORDERS, words="Weight, importance, penalty, 权重, 權重"),
    Field(
        "priority",
        words="Priority, prio, urgency, prioritat, 优先级, 优先度, 優先級",
        stands_in={"routings": "weight", "orders": "weight"},
    ),
    Field(
        "family",
        N_("Family"),
        _ORDERS,
        words=(
            "Family, product family, part family, setup family, job family, setup group, familie, 产品族, "
            "族, 零件族, 工件族, 系列"
        ),
    ),
    Field(
        "material",
        words="Material, group, type, category, 材料, 材质, 类别, 类型",
        stands_in={"orders": "family"},
    ),
    Field("detail", N_("Note on the order"), _ORDERS, title="Detail, 详情", repeats=True),
    Field("tending", N_("Tending"), "machines", title="Tending, 看管方式"),
    Field("shift_name", N_("Name of the shift"), "shifts"),
    Field("same_as", N_("Has the setups of this machine"), "setups", title="Same as, 换型时间同"),
    Field(
        "shifts",
        N_("Shifts"),
        _HOURS,
        words="Shifts, shift, working hours, calendar, shift pattern, shop calendar, 班次, 工作时间, 日历",
    ),
    Field(
        "name",
        words="Name, description, desc, bezeichnung, 名称, 描述, 说明",
        stands_in={"machines": "machine", "workers": "worker", "tools": "tool"},
    ),
    Field(
        "row",
        words="No, nr, id, row, line, index, sn, s no, 序号, 编号, 行号",
        stands_in={"machines": "machine", "workers": "worker", "tools": "tool"},
    ),
    Field("ignore", N_("Left out"), repeats=True),
)
FIELDS = {field.role: field for field in _DECLARED}
ORDER_FIELDS = ("part", "quantity", "release", "due", "weight", "family", "customer")
PROGRESS = ("status", "done", "remaining", "scrap", "actual_machine", "actual_start", "actual_end")


@cache
def keys_of(record: str) -> dict[str, Key]:
    """Returns the plain fields of an "operation", a "job", a "machine" or a "tool", by role."""
    return {field.role: field.key for field in _DECLARED if field.key and record in field.key.records.split()}


def plain_values(record: str, owner: Any) -> dict[str, Any]:
    """Returns, by role, what an object of the model has in its plain fields, other than their defaults."""
    declared = owner.__dataclass_fields__
    return {
        role: value
        for role, key in keys_of(record).items()
        if (value := getattr(owner, key.name)) != declared[key.name].default
    }


def plain_roles(*values: str) -> set[str]:
    """Returns the plain fields whose cells are of these kinds, such as "moment"."""
    return {field.role for field in _DECLARED if field.key and field.key.value in values}


def roles_of(kind: str) -> list[str]:
    """Returns the roles that a column can have in this kind of table, beside "ignore"."""
    return [field.role for field in _DECLARED if kind in field.tables.split()]
