"""The words that planners put over their columns and on their sheets.

In each entry the first word, and the first Chinese one, are what the product itself writes.
"""

COLUMNS = {
    "job": "Job, jobs, lot, batch, workpiece, 工件, 作业, 任务, 批次, 作業",
    "order": (
        "Order, work order, production order, sales order, shop order, job order, manufacturing order, wo, "
        "mo, po, auftrag, fertigungsauftrag, ordre, commande, orden, pedido, 订单, 工单, 生产订单, "
        "生产工单, 单, 訂單, 工單, prod order, mfg order, works order, process order"
    ),
    "part": (
        "Part, product, component, item, article, sku, pn, material number, material code, material no, "
        "artikel, teil, item to manufacture, production item, 零件, 产品, 物料, 料, 品, 图, 部件, 產品"
    ),
    "step": (
        "Step, seq, sequence, op seq, operation seq, operation sequence, op order, operation order, stage, "
        "routing step, process step, position, pos, schritt, etape, paso, 工序号, 步骤, 工步, 顺序, "
        "工序顺序, 工序序号, 加工顺序, opr seq, oper seq, manufacturing order operation"
    ),
    "operation": (
        "Operation, operations, op, oper, opn, task, process, activity, vorgang, arbeitsgang, "
        "operacion, 工序名称, 工序, 操作, 工艺, 工序内容, 工序说明, operation activity, operation text, "
        "operation short text, mfg order operation text"
    ),
    "machine": (
        "Machine, machines, work center, work centre, workstation, resource, resources, equipment, wc, mc, "
        "mach, station, maschine, arbeitsplatz, maquina, 机器, 设备, 机床, 机台, 工作中心, 工位, 资源, "
        "machine sequence, machine order, 机器顺序, 機器, 設備, 機台, resource group, resource grp, "
        "machine group, machine center, machine centre, workcenters, work centers, work centres, work ctr, "
        "workstation type, 设备组"
    ),
    "time": (
        "Time, times, duration, durations, processing time, processing times, process time, proc time, pt, "
        "run time, run, cycle time, cycle, operation time, op time, machining time, machine time, "
        "unit time, standard time, std time, piece time, travel time, transport time, minutes, mins, min, "
        "hours, hrs, seconds, zeit, dauer, bearbeitungszeit, maschinenzeit, "
        "temps, duree, tiempo, 时间, 加工时间, 工时, "
        "单件工时, 标准工时, 加工工时, 单件时间, 工序时间, 处理时间, 加工时长, 时长, 用时, 耗时, 运输时间, "
        "搬运时间, 時間, 加工時間, 工時, dur, prod standard"
    ),
    "fixed": (
        "Fixed, fixed time, setup, setup time, changeover, changeover time, preparation time, prep time, "
        "rustzeit, 固定时间, 准备时间, 准备工时, 准结时间, 装夹时间, 换型时间, 换模时间, 调整时间, 切换时间"
    ),
    "quantity": (
        "Quantity, qty, pieces, pcs, units, amount, count, lot size, batch size, order qty, "
        "order quantity, prod qty, demand, menge, stuckzahl, "
        "quantite, cantidad, 数量, 批量, 件数, 订单数量, 數量"
    ),
    "release": (
        "Release, release date, release time, released, ready, ready time, ready date, earliest start, "
        "arrival, arrival time, arrival date, available, available from, not before, freigabe, 投放时间, "
        "投放日期, 释放时间, 释放日期, 到达时间, 下达日期, 下达时间, 最早开始, 最早开始时间, 最早开工, "
        "投产日期, 投料日期, 开工日期, material available, material date, 齐套日期, 到料日期"
    ),
    "due": (
        "Due, due date, due time, due by, deadline, delivery, delivery date, need date, need by, "
        "required date, required by, ship date, promise date, promised, finish by, termin, liefertermin, "
        "echeance, 交期, 交货期, 交货日期, 交货时间, 交付日期, 交付时间, 截止日期, 截止时间, 完工期限, "
        "需求日期, 交貨期, req due date"
    ),
    "weight": "Weight, importance, penalty, 权重, 權重",
    "priority": "Priority, prio, urgency, prioritat, 优先级, 优先度, 優先級",
    "family": (
        "Family, product family, part family, setup family, job family, setup group, familie, 产品族, 族, "
        "零件族, 工件族, 系列"
    ),
    "material": "Material, group, type, category, 材料, 材质, 类别, 类型",
    "from": (
        "From, origin, source, start, begin, start time, start date, shift start, from family, "
        "from machine, from place, from location, von, 从, 起点, 出发地, 开始, 开始时间, 开始日期, 起始"
    ),
    "to": (
        "To, destination, target, end, until, end time, end date, finish, shift end, to family, "
        "to machine, to place, to location, nach, bis, 到, 至, 终点, 目的地, 结束, 结束时间, 结束日期"
    ),
    "days": "Days, day, weekdays, weekday, working days, 工作日, 星期",
    "shifts": "Shifts, shift, working hours, calendar, shift pattern, shop calendar, 班次, 工作时间, 日历",
    "name": "Name, description, desc, bezeichnung, 名称, 描述, 说明",
    "row": "No, nr, id, row, line, index, sn, s no, 序号, 编号, 行号",
    "ignore": (
        "Note, notes, remark, remarks, comment, comments, customer, total, sum, total time, average, avg, "
        "mean, max, cost, price, unit price, rate, status, operator, worker, workers, tool, drawing, "
        "revision, rev, distance, operators, crew, minimum, maximum, best, best time, shortest, "
        "predecessor, predecessors, successor, previous op, next op, alternatives, number of operations, "
        "number of machines, 紧前工序, 紧后工序, 前置工序, 工序数, 机器数, 可选机器数, "
        "shortest time, fastest, min time, max time, average time, avg time, mean time, 最短时间, 最长时间, "
        "平均时间, 总时间, 总工时, 备注, 客户, 合计, 总计, 小计, 平均, 成本, "
        "单价, 价格, 状态, 人数, 距离, 備註"
    ),
    "unit": "Unit, time unit, uom, 单位, 时间单位",
}
# The headers of what only some shops have. They count in the product's own workbook, and elsewhere only
# where they cannot be a machine's name.
FURTHER_COLUMNS = {
    "number": "Operation number, 工序编号",
    "per": "Per, 基本批量",
    "machine_fixed": "Fixed on this machine, 本机固定时间",
    "wait": "Wait, 等待时间",
    "after": "After, 前置订单",
    "done": "Pieces done, 完工数量",
    "worker": "Worker, 工人",
    "tool": "Tool, 工装",
    "count": "Count, 数量",
    "customer": "Customer, 客户",
    "centre": "Work centre, 工作中心",
    "outside": "Outside, 委外",
    "detail": "Detail, 详情",
    "tending": "Tending, 看管方式",
}
SHEETS = {
    "shop": "Shop, settings, 车间, 设置",
    "setups": "Setups, setup, changeover, 换型时间, 换型, 换模, 切换, 准备时间",
    "travel": "Travel, transport, transfer, distance, agv, 运输时间, 运输, 搬运, 距离, 運輸",
    "overtime": "Overtime, 加班",
    "shifts": "Shifts, shift, calendar, 班次, 日历",
    "downtime": "Downtime, maintenance, holiday, 停机, 维护, 保养",
    "parts": "Part routings, 零件工艺",
    "routings": "Routings, routing, operations, 工艺路线, 工艺, 工序",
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
        "Plan start, start, start date, start time, planning start, 计划开始, 计划开始时间, 开始时间, "
        "开始日期"
    ),
    "station": "Station, load unload station, 装卸站",
    "return_to_station": "Return to station, 返回装卸站",
    "handling": "Handling time, 装卸时间",
    "vehicles": (
        "Vehicles, agvs, agv count, number of agvs, number of vehicles, fleet, fleet size, AGV数量, 车辆数"
    ),
}
