"""What a table can hold, and the words that planners put on their sheets and beside their settings.

In each entry the first word, and the first Chinese one, are what the product itself writes.
"""

from core.i18n import N_
from core.model.instance import DAYS

KINDS = {
    "routings": N_("Routings"),
    "orders": N_("Orders"),
    "progress": N_("Progress"),
    "bills": N_("Bill of materials"),
    "machines": N_("Machines"),
    "workers": N_("Workers"),
    "tools": N_("Tools"),
    "travel": N_("Travel times"),
    "shifts": N_("Shifts"),
    "overtime": N_("Overtime"),
    "downtime": N_("Downtime"),
    "setups": N_("Setups"),
    "step_times": N_("The time of each step, a job a row"),
    "step_machines": N_("The machine of each step, a job a row"),
    "resources": N_("The machines for each operation"),
    "shop": N_("Shop settings"),
    "more": N_("Further keys"),
    "ignore": N_("Left out"),
}
SHEETS = {
    "shop": "Shop, settings, 车间, 设置",
    "setups": "Setups, setup, changeover, 换型时间, 换型, 换模, 切换, 准备时间",
    "travel": "Travel, transport, transfer, distance, agv, 运输时间, 运输, 搬运, 距离, 運輸",
    "overtime": "Overtime, 加班",
    "shifts": "Shifts, shift, calendar, 班次, 日历",
    "downtime": "Downtime, maintenance, holiday, closure, 停机与缺勤, 停机, 维护, 保养, 假日, 假期",
    "parts": "Part routings, 零件工艺",
    "routings": "Routings, routing, operations, 工艺路线, 工艺, 工序",
    "bills": "Bill of materials, bom, 物料清单, 产品结构, stückliste",
    "orders": "Jobs, orders, 订单, 工单",
    "machines": "Machines, equipment, 机器, 设备",
    "workers": "Workers, operators, employees, staff, skills, 工人, 人员, 员工",
    "tools": "Tools, tooling, fixtures, moulds, molds, 工装, 夹具, 模具",
    "more": "More, 其他",
    "ignore": "Help, read me, instructions, 帮助, 说明",
}
SETTINGS = {
    "name": "Name, shop name, 名称",
    "time_unit": "Time unit, unit, 时间单位, 单位",
    "start": (
        "Plan start, start, start date, start time, planning start, 计划起点, 计划开始, 计划开始时间, "
        "开始时间, 开始日期"
    ),
    "station": "Station, load unload station, 装卸站",
    "return_to_station": "Return to station, 返回装卸站",
    "variation": "Variation of real times, variation, 实际时间波动",
    "objective": "Objective, 目标",
    "handling": "Handling time, 装卸时间",
    "vehicles": (
        "Vehicles, agvs, agv count, number of agvs, number of vehicles, fleet, fleet size, AGV数量, 车辆数"
    ),
}
WEEKDAYS = {day: f"{day}, 周{name}" for day, name in zip(DAYS, "一二三四五六日", strict=True)}
YES = "yes, 是"
NO = "no, 否"
UNLIMITED = "unlimited, 不限"
TENDING = {"all": "all, 全程", "fixed": "fixed, setup, 仅固定时间, 准备"}
