"""Further layouts for `fault_layouts.LAYOUTS`: books as depots and fleets keep them, filled with simulated rows."""

from datetime import date, timedelta
from itertools import accumulate

from support.fault_layouts import by_date, jobs, later, layout, lives, table


def marked(every=3):
    """Return lives with whether each failed, and the number and the sum of those that did."""
    rows = [(life, n % every > 0) for n, life in enumerate(lives(18))]
    return rows, (sum(failed for _, failed in rows), sum(life for life, failed in rows if failed))


@layout
def azure_replacements():
    rows = jobs()
    return table("datetime,machineID,comp", [(f"{j.day} 06:00:00", j.asset, "comp2") for j in rows]), by_date(
        rows
    )


@layout
def stata_survival():
    rows, right = marked()
    return table("id,_t0,_t,_d,_st", [(n, 0, life, int(f), 1) for n, (life, f) in enumerate(rows, 1)]), right


@layout
def lifelines_duration():
    rows, right = marked()
    return table("T,E,group", [(life, int(f), "AB"[life % 2]) for life, f in rows]), right


@layout
def still_on_the_vehicle():
    rows, right = marked()
    cells = [(f"B{n}", life, "no" if f else "yes") for n, (life, f) in enumerate(rows)]
    return table("Bearing,Km run,Still on vehicle", cells), right


@layout
def in_use_flag():
    rows, right = marked()
    return table(
        "Motor,Hours,In use", [(f"M{n}", life, int(not f)) for n, (life, f) in enumerate(rows)]
    ), right


@layout
def alive_flag():
    rows, right = marked()
    return table("unit,days,alive", [(n, life, not f) for n, (life, f) in enumerate(rows, 1)]), right


@layout
def scrapped_or_reused():
    rows, right = marked()
    cells = [(f"W{n}", life, "Scrap" if f else "Reuse") for n, (life, f) in enumerate(rows)]
    return table("Wheelset,Mileage,Disposition", cells), right


@layout
def french_lives():
    rows, right = marked()
    cells = [(f"R{n}", life, "Défaillant" if f else "En service") for n, (life, f) in enumerate(rows)]
    return table("Repère,Durée (h),Situation", cells), right


@layout
def spanish_lives():
    rows, right = marked()
    cells = [(f"R{n}", life, "Falla" if f else "Suspendido") for n, (life, f) in enumerate(rows)]
    return table("Pieza,Horas,Condición", cells), right


@layout
def failed_on_or_blank():
    rows, right = marked()
    cells = [
        (f"S{n}", life, date(2024, 1, 1) + timedelta(9 * n) if f else "") for n, (life, f) in enumerate(rows)
    ]
    return table("Serial,Operating hours,Failed on", cells), right


@layout
def claim_number_or_blank():
    rows, right = marked()
    cells = [(f"S{n}", life, 88_000 + 7 * n if f else "") for n, (life, f) in enumerate(rows)]
    return table("Serial,Hours,Warranty claim", cells), right


@layout
def two_columns_of_ages():
    rows, right = marked()
    cells = [(f"S{n}", life if f else "", "" if f else life) for n, (life, f) in enumerate(rows)]
    return table("Serial,Hours at failure,Hours so far", cells), right


@layout
def survival_curve():
    rows = [(500 * n, round(2.718 ** -((n / 6) ** 2), 3)) for n in range(1, 13)]
    return table("Hours,Reliability", rows), None


@layout
def histogram_of_ages():
    rows = [(1, 2), (2, 5), (3, 11), (4, 17), (5, 9), (6, 3)]
    return table("Age (years),Breakdowns", rows), (47, sum(age * count for age, count in rows) * 365.25)


@layout
def fleet_age_profile():
    return table("Age (years),Vehicles", [(n, 3 + n * 7 % 11) for n in range(1, 15)]), None


@layout
def monthly_distance_between_failures():
    rows = [
        (date(2023, month, 1), f"R{car}", 150_000 + 7919 * month * car % 90_000)
        for month in range(1, 13)
        for car in (46, 62)
    ]
    return table("Month,Car class,MDBF", rows), None


@layout
def monthly_mileage():
    rows = [
        (date(2023, month, 28), 7000 + n, 3000 + 613 * month * n % 2000)
        for month in range(1, 13)
        for n in (1, 2, 3)
    ]
    return table("Date,Tram,Km this month", rows), None


@layout
def spares_issued_and_returned():
    rows = jobs()
    cells = [(j.day, f"BUS{j.asset}", "Alternator", 1) for j in rows]
    cells += [(later(j, 2), f"BUS{j.asset}", "Alternator", -1) for j in rows[::4]]
    return table("Posting date,Vehicle,Material,Quantity", sorted(cells)), None


@layout
def inspection_results():
    rows = jobs(planned=0.6)
    cells = [
        (j.day, f"BUS{j.asset}", "Brakes", "Satisfactory" if j.planned else "Unsatisfactory") for j in rows
    ]
    return table("Test date,Vehicle,Item,Assessment", cells), sum(not j.planned for j in rows) - 4


@layout
def up_and_down_states():
    rows = jobs()
    cells = [
        (day, f"P{j.asset}", state) for j in rows for day, state in ((j.day, "DOWN"), (later(j, 1), "UP"))
    ]
    return table("timestamp,machine,new_state", cells), len(rows) - 4


@layout
def alarms_raised_and_cleared():
    rows = jobs()
    cells = [
        (day, f"T{j.asset}", "Gearbox", how)
        for j in rows
        for day, how in ((j.day, "Raised"), (later(j, 12), "Cleared"))
    ]
    return table("Date,Turbine,Subsystem,Transition", cells), len(rows) - 4


@layout
def one_row_for_each_part_used():
    rows = jobs()
    cells = [
        (5000 + j.number, j.day, f"V{j.asset}", "Compressor", part) for j in rows for part in ("Seal", "Oil")
    ]
    return table("Job,Date,Vehicle,System,Material used", cells), by_date(rows)


@layout
def reason_for_change():
    rows = jobs(planned=0.35)
    cells = [(j.day, 7000 + j.asset, "Compressor", "Time expired" if j.planned else "Seized") for j in rows]
    return table("Date,Car,Component,Why changed", cells), by_date(rows)


@layout
def italian_interventions():
    rows = jobs(planned=0.35)
    cells = [(j.day, 7000 + j.asset, "Compressore", "Programmata" if j.planned else "A guasto") for j in rows]
    return table("Data,Veicolo,Componente,Manutenzione", cells), by_date(rows)


@layout
def dutch_interventions():
    rows = jobs(planned=0.35)
    cells = [(j.day, 7000 + j.asset, "Compressor", "Preventief" if j.planned else "Correctief") for j in rows]
    return table("Datum,Voertuig,Component,Soort", cells), by_date(rows)


@layout
def ticks_under_planned_and_breakdown():
    rows = jobs(planned=0.35)
    cells = [(j.day, 7000 + j.asset, "Compressor", "x" * j.planned, "x" * (not j.planned)) for j in rows]
    return table("Date,Vehicle,Component,PM,Breakdown", cells), by_date(rows)


@layout
def schedule_number_where_planned():
    rows = jobs(planned=0.35)
    cells = [(j.day, 7000 + j.asset, "Compressor", "PM-1042" * j.planned) for j in rows]
    return table("Date,Asset,Component,Maintenance plan", cells), by_date(rows)


@layout
def snipe_it_maintenances():
    rows = jobs(planned=0.35)
    cells = [(f"A{j.asset}", "Upgrade" if j.planned else "Repair", j.day, later(j, 2), 2, 40) for j in rows]
    header = "Asset Tag,Asset Maintenance Type,Start Date,Completion Date,Asset Maintenance Time,Cost"
    return table(header, cells), sum(not j.planned and j.gap > 0 for j in rows)


@layout
def odometer_at_each_failure_only():
    rows = [(f"Bus {bus}", km) for bus in range(1, 5) for km in accumulate(lives(18)[bus * 3 : bus * 3 + 4])]
    return table("Bus,Mileage at failure", rows), 16


@layout
def one_machines_failure_times():
    return table("Failure no,Hour meter", enumerate(accumulate(lives(15)), 1)), 15


@layout
def repair_durations():
    return table(
        "Job,Hours,Fitter", [(f"J{n}", life // 400 + 0.5, "JKL"[n % 3]) for n, life in enumerate(lives())]
    ), None


@layout
def kilometre_posts_of_rail_breaks():
    rows = [(j.day, "North", j.hours / 100, "Break") for j in jobs()]
    return table("Date,Line,Km,Defect", rows), 28


@layout
def turbofan_cycles():
    rows = [
        (unit, cycle, round(641 + cycle**2 / 900, 2))
        for unit in range(1, 5)
        for cycle in range(1, 20 + 4 * unit)
    ]
    return table("unit_nr,time_cycles,s_2", rows), (4, 23 + 27 + 31 + 35)


@layout
def built_and_withdrawn_years():
    rows = [(7000 + n, 1975 + n % 6, 2000 + n if n % 3 else "") for n in range(15)]
    return table("Tram,Built,Withdrawn", rows), None


@layout
def summary_of_each_component():
    rows = [
        (name, life, 3 + life % 9)
        for name, life in zip(("Door", "Pump", "Fan", "Horn", "Lamp", "Relay"), lives(6), strict=True)
    ]
    return table("Component,Mean life (h),Sample size", rows), None


@layout
def removed_for_cause():
    rows, right = marked()
    cells = [(f"G{n}", life, "UNSCHED" if f else "SCHED") for n, (life, f) in enumerate(rows)]
    return table("S/N,TSI hours,Removal", cells), right


@layout
def bench_result():
    rows, right = marked()
    cells = [(f"V{n}", life, "NOK" if f else "OK") for n, (life, f) in enumerate(rows)]
    return table("Valve,Cycles,Bench", cells), right


@layout
def asterisk_for_survivors():
    rows, right = marked()
    return table("Hours,Mark", [(life, "" if f else "*") for life, f in rows]), right


@layout
def starred_lives():
    rows, right = marked()
    return table(
        "Unit,Hours", [(f"U{n}", f"{life}{'' if f else '*'}") for n, (life, f) in enumerate(rows)]
    ), right


@layout
def negative_for_suspensions():
    rows, right = marked()
    return table("Hours", [(life if f else -life,) for life, f in rows]), right


@layout
def number_of_failures_each():
    rows, right = marked()
    return table(
        "Unit,Exposure (h),Nfail", [(f"U{n}", life, int(f)) for n, (life, f) in enumerate(rows)]
    ), right


@layout
def swedish_lives():
    rows, right = marked()
    cells = [(life, "Trasig" if f else "Hel") for life, f in rows]
    return table("Drifttid,Skick", cells), right


@layout
def replaced_by_or_blank():
    rows, right = marked()
    cells = [(f"S{n}", life, f"S{n + 100}" if f else "") for n, (life, f) in enumerate(rows)]
    return table("Serial,Hours,Replaced by", cells), right


@layout
def removal_date_or_blank():
    rows, right = marked()
    cells = [
        (f"S{n}", life, date(2024, 1, 1) + timedelta(9 * n) if f else "") for n, (life, f) in enumerate(rows)
    ]
    return table("Serial,Life (h),Date removed", cells), right


@layout
def infor_work_orders():
    rows = jobs(planned=0.3)
    cells = [(10_000 + j.number, f"P-{j.asset}", "PPM" if j.planned else "BRKD", "C", j.day) for j in rows]
    return table("EVT_CODE,EVT_OBJECT,EVT_JOBTYPE,EVT_RSTATUS,EVT_COMPLETED", cells), by_date(rows)


@layout
def raised_by_the_planner():
    rows = jobs(planned=0.3)
    cells = [(j.day, 7000 + j.asset, "Compressor", "Schedule" if j.planned else "Driver") for j in rows]
    return table("Date,Vehicle,Component,Origin", cells), by_date(rows)


@layout
def campaign_on_one_day():
    rows = jobs()
    cells = [(j.day, 7000 + j.asset, "Compressor", "Leak") for j in rows]
    cells += [(date(2023, 12, 1), 7000 + n, "Compressor", "Retrofit campaign") for n in range(1, 5)]
    return table("Date,Vehicle,Component,Reason", cells), by_date(rows)


@layout
def subtotals_between_vehicles():
    rows, cells = jobs(), []
    for asset in range(1, 5):
        cells += [(7000 + asset, j.day, "Compressor", 120) for j in rows if j.asset == asset]
        cells.append((f"{7000 + asset} Total", "", "", 840))
    return table("Vehicle,Date,Component,Cost", cells), by_date(rows)


@layout
def days_since_last_failure():
    rows = jobs()
    cells = [(j.day, f"P{j.asset}", j.gap) for j in rows]
    return table("Date,Pump,Days since last failure", cells), by_date(rows)


@layout
def meter_at_fitting_and_removal():
    rows = jobs()
    cells = [(f"T{j.asset}", "Engine", j.hours - 10 * j.gap, j.hours) for j in rows if j.gap]
    count, days = by_date(rows)
    return table("Truck,Component,SMU in,SMU out", cells), (count, 10 * days)


@layout
def uptime_and_downtime():
    rows = [(n, life, life // 300) for n, life in enumerate(lives(), 1)]
    return table("Cycle,Uptime (h),Downtime (h)", rows), (14, sum(lives()))


@layout
def remaining_life_predictions():
    return table("Engine,RUL", [(n, life // 30) for n, life in enumerate(lives(), 1)]), None


@layout
def warranty_periods():
    cells = [
        (name, 12 * (1 + n % 4)) for n, name in enumerate(("Door", "Pump", "Fan", "Horn", "Lamp", "Relay"))
    ]
    return table("Component,Warranty (months)", cells), None


@layout
def lead_times_of_spares():
    cells = [(f"Part {chr(65 + n)}", life // 60, n % 5) for n, life in enumerate(lives())]
    return table("Item,Lead time (days),In stock", cells), None


@layout
def lung_coding():
    rows, right = marked()
    return table(
        "inst,time,status,age", [(3, life, 1 + f, 50 + n) for n, (life, f) in enumerate(rows)]
    ), right


@layout
def cracked_or_sound_axles():
    rows, right = marked()
    cells = [(f"A{n}", 100 * life, "Cracked" if f else "Sound") for n, (life, f) in enumerate(rows)]
    return table("Axle,Distance (km),Ultrasonic test", cells), (right[0], 100 * right[1])


@layout
def good_flag():
    rows, right = marked()
    return table("Hours,Good", [(life, "N" if f else "Y") for life, f in rows]), right


@layout
def end_reason():
    rows, right = marked()
    cells = [(life, ("Leak", "Burst")[life % 2] if f else "Vehicle sold") for life, f in rows]
    return table("Service hours,End reason", cells), right


@layout
def observation_type():
    rows, right = marked()
    return table("t,obs", [(life, "exact" if f else "right") for life, f in rows]), right


@layout
def dynamics_work_orders():
    rows = jobs(planned=0.3)
    cells = [
        (f"WO-{j.number:06}", "Preventive" if j.planned else "Corrective", f"CV-{j.asset}", "Ended", j.day)
        for j in rows
    ]
    return table("Work order,Work order type,Asset,Current lifecycle state,Actual start", cells), by_date(
        rows
    )


@layout
def upkeep_categories():
    rows = jobs(planned=0.3)
    cells = [
        (j.number, "Change belt", "Preventative" if j.planned else "Damage", f"Fan {j.asset}", j.day)
        for j in rows
    ]
    return table("Work Order No,Title,Category,Asset Name,Completed On", cells), by_date(rows)


@layout
def loco_shed_register():
    rows = jobs(planned=0.3)
    cells = [
        (j.number, 30_200 + j.asset, j.day, "Exhauster", "IOH" if j.planned else "Line failure") for j in rows
    ]
    return table("Sr,Loco No,Date,Equipment,Occasion", cells), by_date(rows)


@layout
def wheel_turnings():
    rows = jobs(planned=0.4)
    cells = [(j.day, 7000 + j.asset, 1, 15 * j.hours, "Mileage" if j.planned else "Flat") for j in rows]
    count, days = by_date(rows)
    return table("Date turned,Vehicle,Axle,Odometer km,Reason for turning", cells), (count, 150 * days)


@layout
def failures_by_month_and_system():
    rows = [(date(2023, month, 1), 1 + month % 4, 2 + month % 3, month % 2) for month in range(1, 13)]
    return table("Month,Doors,Brakes,Traction", rows), None


@layout
def availability_report():
    rows = [(7000 + n, 8000 - 37 * n, 100 + 11 * n % 70, round(0.9 + n / 200, 3)) for n in range(14)]
    return table("Vehicle,Hours available,Hours out of service,Availability", rows), None


@layout
def pareto_of_faults():
    rows = [
        ("Doors", 61, 38.1),
        ("Brakes", 40, 63.1),
        ("Heating", 27, 80),
        ("Lights", 19, 91.9),
        ("Horn", 13, 100),
    ]
    return table("System,Faults,Cumulative %", rows), None


@layout
def next_service_list():
    rows = [(7000 + n, date(2024, 1, 3 + n), 200_000 + 9173 * n, date(2024, 7, 3 + n)) for n in range(14)]
    return table("Vehicle,Last service,Odometer,Next service", rows), None


@layout
def oil_samples():
    rows = [(j.day, f"E{j.asset}", j.hours, 10 + j.gap // 9, 2 + j.gap % 7) for j in jobs()]
    return table("Sample date,Unit,Hours,Fe ppm,Cu ppm", rows), None


@layout
def growth_test():
    rows = [
        (lru, age, n, age // n, 20 + 3 * n, 1, "DMR"[n % 3])
        for lru, own in (("G1", lives()[:7]), ("G2", lives()[7:]))
        for n, age in enumerate(accumulate(own), 1)
    ]
    return table("LRU,Cum_ETI,Failure_Count,Cum_MTBF,Report_No,Flag,Cause", rows), None


@layout
def scheduled_or_emergency():
    rows = jobs(planned=0.3)
    cells = [
        (
            f"Generator {j.asset}",
            "Scheduled Maintenance" if j.planned else "Emergency Repair",
            "T1",
            j.day,
            "$500.00",
        )
        for j in rows
    ]
    header = "equipment,maintenanceType,technician,date,cost"
    return table(header, cells), sum(not j.planned and j.gap > 0 for j in rows)


@layout
def shared_bicycles():
    rows = jobs()
    cells = [
        (f"B{j.asset}", j.day, ("Chain snapped", "Flat tyre", "Brake cable frayed")[j.number % 3])
        for j in rows
    ]
    return table("Bike ID,Maintenance Date,Description", cells), len(rows) - 4


@layout
def routine_repair_or_calibration():
    rows = jobs(planned=0.4)
    cells = [(j.number, f"EQ{j.asset}", j.day, "calibration" if j.planned else "repair", "T1") for j in rows]
    return table("id,equipmentId,date,type,technician", cells), sum(not j.planned and j.gap > 0 for j in rows)


@layout
def orders_with_a_purpose():
    rows = jobs(planned=0.3)
    cells = [
        (
            j.number + 700,
            "Change seal",
            f"Car {j.asset}",
            "Preventive" if j.planned else "Corrective",
            "High",
            "Completed",
            j.day,
        )
        for j in rows
    ]
    return table("Work order number,Purpose,Asset,Type,Priority,Status,Completed date", cells), by_date(rows)


@layout
def cause_for_each_mode():
    rows, right = marked()
    cells = [(life, 7 * life, "Failed" if f else "Censored", 7) for life, f in rows]
    return table("weeks,cycles,causeoffailure.fm1,perweek", cells), (right[0], 7 * right[1])


@layout
def asset_summary():
    rows = [(f"PUMP {n}", 12_340 + n, "on-line", life, 30_000 + life, 12) for n, life in enumerate(lives())]
    return table("name,serialNumber,state,hrsLiveTimeLeft,hrsTotalLiveTime,cntMADone", rows), None


@layout
def error_log():
    rows = jobs()
    return table(
        "datetime,machineID,errorID", [(f"{j.day} 07:00", j.asset, "error1") for j in rows]
    ), by_date(rows)


@layout
def telemetry():
    rows = [
        (f"2024-01-01 {hour:02}:00", n, 170 + hour * n % 9 / 3, 40 + hour % 7 / 2)
        for n in (1, 2)
        for hour in range(20)
    ]
    return table("datetime,machineID,volt,vibration", rows), None


@layout
def hours_event_and_count():
    rows, (count, total) = marked()
    cells = [(life, "Failed" if f else "Censored", 1 if f else 40) for life, f in sorted(rows)]
    return table("hours,event,count", cells), (count, total)


@layout
def unscheduled_actions_of_an_engine():
    ages = list(accumulate(lives()))
    rows = [*((age, "Repair", "Engine 4") for age in ages), (ages[-1] + 300, "End", "Engine 4")]
    return table("hours,event,unit", rows), 14


@layout
def left_right_and_quantity():
    rows = [(0, 6, 5), (6, 12, 16), (12, 18, 12), (18, -1, 73)]
    return table("left,right,qty", rows), (33, 5 * 6 + 16 * 12 + 12 * 18)


@layout
def production_and_repair_dates():
    rows, right = marked()
    start = date(2015, 1, 1)
    cells = [
        (f"V{n}", start, start + timedelta(life) if f else "", int(f)) for n, (life, f) in enumerate(rows)
    ]
    return table("vin,registration_date,repair_date,status", cells), right
