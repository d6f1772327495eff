"""A belt of many stages, to see how the time to solve grows with the flowsheet."""


def belt(stages, model="profile"):
    """Each stage returns 70 % of its exhaust through its own heater: four units a stage."""
    case = {"material": {"heat_capacity": "1.6 kJ/kg/K", "critical_moisture": 0.5, "equilibrium_moisture": 0.02}}
    feed = {"dry_flow": "600 kg/h", "moisture": 0.9, "temperature": "40 degC"}
    for at in range(stages):
        fresh = {"dry_flow": f"{12000 / stages} kg/h", "temperature": "20 degC", "humidity": 0.008}
        case[f"mixer{at}"] = {"type": "mixer", "gas_in_1": fresh, "gas_in_2.from": f"splitter{at}.gas_out_2"}
        case[f"heater{at}"] = {"type": "heater", "gas_in.from": f"mixer{at}.gas_out", "gas_out.temperature": "100 degC"}
        case[f"splitter{at}"] = {"type": "splitter", "gas_in.from": f"stage{at}.gas_out", "fraction": 0.7}
        case[f"stage{at}"] = {
            "type": "continuous",
            "model": model,
            "flow": "cross",
            "heat_transfer_coefficient": "60 W/m2/K",
            "specific_area": "0.4 m2/kg",
            "residence_time": f"{45 / stages} min",
            "gas_in.from": f"heater{at}.gas_out",
            "solid_in": {"from": f"stage{at - 1}.solid_out"} if at else feed,
        }
    return case
