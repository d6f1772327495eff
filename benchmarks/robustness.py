"""Do random feasible dryers solve with no guess, and agree with a separate SciPy solution?

python benchmarks/robustness.py [--count 1000] [--model coupled] [--recycle] [--first 0]
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial

import numpy as np

import dryzone
from coupled_reference import CoupledDryer
from reference import Dryer, Infeasible, adiabatic_saturation, gas_enthalpy, gas_temperature, relative_humidity

UNKNOWNS = ("residence_time", "solid_out.moisture", "gas_in.dry_flow", "gas_in.temperature")
# Relative; a temperature's on the kelvin scale, a moisture's against at least 0.001 kg/kg.
AGREEMENT = {"profile": 1e-3, "coupled": 2e-3}
FRESH_TEMPERATURE = 25.0
SECOND_ROOT = "another value than was drawn, which the reference confirms"
WETTEST_LOOP = 0.3  # kg/kg at the dryer's inlet


def draw(random, hottest=450, coolest=55, wettest=0.1):
    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    feed, temperature, humidity = spread(0.08, 3), spread(coolest, hottest), random.uniform(0, wettest)
    critical = feed * spread(0.08, 2)
    equilibrium = min(feed, critical) * random.choice([0, random.uniform(0, 0.3)])
    curve = str(random.choice(["linear", "power", "rational", "two_stage"]))
    shapes = {"power": spread(0.3, 2.5), "rational": spread(0.3, 6), "two_stage": critical * random.uniform(0.4, 0.9)}
    gab = (min(feed, critical) * random.uniform(0.03, 0.15), spread(3, 40), random.uniform(0.6, 0.9))
    dryer = Dryer(
        flow=str(random.choice(["counter", "co"])),
        solid=spread(1, 1e5) / 3600,
        feed_moisture=feed,
        feed_temperature=random.uniform(5, 70),
        inlet_temperature=temperature,
        inlet_humidity=humidity,
        heat_capacity=random.uniform(700, 2500),
        critical=critical,
        equilibrium=float(equilibrium),
        gab=gab if curve != "two_stage" and random.uniform() < 0.3 else None,
        curve=curve,
        shape=shapes.get(curve, 1.0),
        coefficient=spread(0.01, 0.2),
        area=spread(0.01, 5),
    )
    floor = dryer.equilibrium_in(temperature, humidity)
    product = floor + (feed - floor) * spread(0.003, 0.8)
    capacity = adiabatic_saturation(temperature, humidity)[1] * random.uniform(0.05, 0.98)
    return replace(dryer, product_moisture=product, gas=dryer.solid * (feed - product) / capacity)


def draw_profile(random, humidify):
    dryer = humidify(draw(random))
    return dryer, dryer.solve()


def draw_coupled(random, humidify):
    """The flow and the isotherm are drawn first, so that what is often infeasible keeps its share."""
    flow, has_isotherm = str(random.choice(["counter", "co", "cross"])), random.uniform() < 0.5
    while True:
        plain = draw(random, 1100, 50, 0.3)
        if (plain.gab is not None) != has_isotherm or plain.gas <= 0:
            continue
        more = {"test_temperature": random.uniform(45, 140), "test_humidity": random.uniform(0.002, 0.03)}
        dryer = humidify(
            CoupledDryer(**asdict(plain) | more | {"flow": flow, "feed_temperature": random.uniform(0, 90)})
        )
        wet_bulb = adiabatic_saturation(dryer.inlet_temperature, dryer.inlet_humidity)[0]
        product = wet_bulb + random.uniform() ** 2 * (dryer.inlet_temperature - wet_bulb)
        with suppress(Infeasible):
            dryer, solution = dryer.nearby(product, float(np.exp(random.uniform(np.log(0.1), np.log(6)))))
            clear = relative_humidity(dryer.inlet_temperature, dryer.inlet_humidity) < 0.9
            if 50 <= dryer.inlet_temperature <= 1100 and clear and dryer.inlet_humidity <= WETTEST_LOOP:
                return dryer, solution


def loop_around(dryer, solution, fraction):
    """The entries of a recycle loop that gives the dryer its inlet, and the heater's duty."""
    fresh = (dryer.inlet_humidity - fraction * solution.exhaust_humidity) / (1 - fraction)
    exhaust = gas_enthalpy(solution.exhaust_temperature, solution.exhaust_humidity)
    mixed = fraction * exhaust + (1 - fraction) * gas_enthalpy(FRESH_TEMPERATURE, fresh)
    if fresh < 0 or relative_humidity(gas_temperature(mixed, dryer.inlet_humidity), dryer.inlet_humidity) >= 1:
        raise Infeasible
    entries = {
        "dryer.gas_in.humidity": "?",
        "dryer.gas_in.from": "heater.gas_out",
        "mixer": {
            "type": "mixer",
            "gas_in_1": {"temperature": f"{FRESH_TEMPERATURE} degC", "humidity": fresh},
            "gas_in_2": {"from": "splitter.gas_out_2"},
        },
        "heater": {"type": "heater", "gas_in": {"from": "mixer.gas_out"}},
        "splitter": {"type": "splitter", "gas_in": {"from": "dryer.gas_out"}, "fraction": fraction},
    }
    return entries, dryer.gas * (gas_enthalpy(dryer.inlet_temperature, dryer.inlet_humidity) - mixed)


def feasible(seed, recycle=False, model="profile"):
    """A case with its time, what the reference says of it, and the reference's dryer."""
    random = np.random.default_rng(seed)
    fraction = float(np.clip(random.uniform(-0.05, 1), 0, 0.95)) if recycle else 0.0

    def humidify(dryer):
        if not recycle:
            return dryer
        gained = dryer.solid / dryer.gas * (dryer.feed_moisture - dryer.product_moisture)
        humidity = random.uniform(0, 0.015) + gained * fraction / (1 - fraction)
        if humidity > WETTEST_LOOP:
            raise Infeasible
        return replace(dryer, inlet_humidity=humidity)

    while True:
        try:
            dryer, solution = (draw_coupled if model == "coupled" else draw_profile)(random, humidify)
            loop, duty = loop_around(dryer, solution, fraction) if recycle else ({}, None)
        except Infeasible:
            continue
        answers = {
            "dryer.residence_time": solution.time,
            "dryer.solid_out.moisture": dryer.product_moisture,
            "dryer.gas_in.dry_flow": dryer.gas,
            "dryer.gas_in.temperature": dryer.inlet_temperature + 273.15,
            "dryer.solid_out.temperature": solution.product_temperature + 273.15,
            "dryer.gas_out.temperature": solution.exhaust_temperature + 273.15,
        }
        if recycle and duty > 0.05 * dryer.gas * 1005 * dryer.inlet_temperature:
            answers["heater.duty"] = duty
        return dryer.as_case() | loop | {"dryer.residence_time": f"{solution.time} s"}, answers, dryer


def trial(seed, recycle=False, model="profile", unaided=None):
    """The largest relative difference from the reference, and a note on it."""
    entries, answers, dryer = feasible(seed, recycle, model)
    unknown = f"dryer.{UNKNOWNS[seed % len(UNKNOWNS)]}"
    try:
        result = dryzone.Case(entries | {unknown: "?"}).solve()
    except dryzone.DryzoneError as error:
        return np.inf, f"{unknown} unknown: {error}"
    if unaided is not None:
        unaided.append(result.solver["unaided"])
    differences = {
        name: abs(result[name] - known) / max(known, 1e-3 * ("moisture" in name)) for name, known in answers.items()
    }
    worst = max(differences, key=differences.get)
    if differences[worst] > AGREEMENT[model] and unknown.startswith("dryer.gas_in"):
        # Two gas rates can give one time, as where vapor raises the gas's heat capacity in a loop. Check this one.
        found = replace(
            dryer,
            gas=result["dryer.gas_in.dry_flow"],
            inlet_humidity=result["dryer.gas_in.humidity"],
            inlet_temperature=result["dryer.gas_in.temperature"] - 273.15,
        )
        time = answers["dryer.residence_time"]
        with suppress(Infeasible):
            guess = time if dryer.flow == "cross" else result["dryer.solid_out.temperature"] - 273.15
            if differences[unknown] > 0.02 and (missed := abs(found.solve(guess=guess).time / time - 1)) < 1e-3:
                return missed, SECOND_ROOT
    return differences[worst], f"{unknown} unknown: {worst} is {result[worst]:.6g}, not {answers[worst]:.6g}"


def counted(seed, **options):
    """A trial, and whether Ipopt needed no fallback in it."""
    unaided = []
    return *trial(seed, unaided=unaided, **options), any(unaided)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--recycle", action="store_true", help="put each dryer in a loop that returns 0 to 95 %%")
    parser.add_argument("--model", choices=AGREEMENT, default="coupled")
    options = parser.parse_args()
    allowed = AGREEMENT[options.model]
    seeds, differences, alone = range(options.first, options.first + options.count), [], 0
    with ProcessPoolExecutor() as pool:
        for seed, (difference, note, by_ipopt) in zip(
            seeds, pool.map(partial(counted, recycle=options.recycle, model=options.model), seeds), strict=True
        ):
            differences.append(difference)
            alone += by_ipopt
            if difference > allowed or note == SECOND_ROOT:
                print(f"seed {seed}: {note}", flush=True)
    agreeing = sum(difference <= allowed for difference in differences)
    print(f"{np.isfinite(differences).sum()} of {len(seeds)} solved, and {agreeing} agree within {allowed:.1%}.")
    print(f"Ipopt solved {alone} unaided.")
    print(f"Differences: median {np.median(differences):.1e}, largest {max(differences):.1e}.")
    sys.exit(agreeing < len(seeds))


if __name__ == "__main__":
    main()
