# Prices three attacks on an LRPC key: as a filter for the CSV of lrpc-sim, or as its program for --attacks.
#
# Usage: python3 security.py [FILE.csv]   adds attack_error, attack_key, attack_structure and security_bits, their least.
#        python3 security.py --serve      answers the questions of `lrpc-sim threshold --attacks`.
# The filter reads standard input by default. Both need `pip install cryptographic-estimators`.
#
# With w = n - k, and 2 as the exponent of linear algebra, the attacks are:
#   error      Rank syndrome decoding at (q, m, n, k, r), as that package's RankSDEstimator prices it.
#   key        The same at (q, m, n - w // d, w - w // d, d), which finds a word of rank d in the shortened dual code. The
#              repository mbardet/Rank-Decoding-tools prices ROLLO's key so, for ePrint 2022/1031.
#   structure  (wm)^2 * q^(d * ceil(m / 2) - m - w), since q^w words of the dual code share one support. It is from ROLLO's
#              specification of 2020, section 6.2, which states it for an ideal code with n = 2k.
# The last two are taken at second hand. None covers blocks, several syndromes or a bounded degree, so those are declined.
# Three attacks can rule parameters out. They cannot show that any are secure.
import csv
import functools
import json
import math
import sys
import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cryptographic_estimators.RankSDEstimator import RankSDEstimator

OMEGA = 2
ATTACKS = ("error", "key", "structure")
# This algorithm of the estimator takes up to seconds to find its best parameters. The others take milliseconds.
SLOW_ALGORITHMS = ("SupportMinors",)
SECONDS_BEFORE_PROGRESS = 2.0


class NotCovered(Exception):
    """No attack here applies to the scheme, for this reason."""


class DoesNotApply(Exception):
    """One attack does not apply to the scheme, for this reason."""


@dataclass(frozen=True)
class Scheme:
    q: int
    m: int
    n: int
    k: int
    r: int
    d: int | None
    is_ideal: bool | None


def read_scheme(keys: Mapping[str, Any]) -> Scheme:
    """The scheme of a question or of a row. A row may lack d and the structure."""
    blocks = keys.get("r_blocks") or keys["r"]
    if "+" in str(blocks):
        raise NotCovered("the code has blocks, which make attacks cheaper")
    if whole(keys.get("syndromes") or 1) != 1:
        raise NotCovered("several syndromes share one support, which makes attacks cheaper")
    if (keys.get("support") or "random") != "random":
        raise NotCovered("the support of H is public, so the key needs no attack")
    q, m, n, k, r = (whole(keys[key]) for key in "qmnkr")
    d = whole(keys["d"]) if keys.get("d") else None
    is_ideal = keys["structure"] == "ideal" if keys.get("structure") else None
    return Scheme(q, m, n, k, r, d, is_ideal)


def whole(value: Any) -> int:
    """A whole number, which pandas may have saved as 83.0."""
    number = float(value)
    if not number.is_integer() or number < 1:
        raise ValueError(f"{value} is no whole number above 0")
    return int(number)


@functools.lru_cache(maxsize=1 << 14)
def decoding_bits(q: int, m: int, n: int, k: int, r: int, is_slow: bool) -> float:
    """The least cost of rank syndrome decoding among the slow algorithms, or among the others. It may be infinite."""
    try:
        algorithms = RankSDEstimator(q=q, m=m, n=n, k=k, r=r, w=OMEGA).algorithms()
        chosen = [algorithm for algorithm in algorithms if (type(algorithm).__name__ in SLOW_ALGORITHMS) == is_slow]
        for algorithm in chosen:
            if type(algorithm).__name__ == "GuessingEnhancedGRS":
                # Guessing n more entries costs n digits and saves r, so the best t is far below the estimator's limit of nm.
                algorithm.set_parameter_ranges("t", 0, min(2, m) * n)
        times = [algorithm.time_complexity() for algorithm in chosen]
    except (ValueError, ArithmeticError) as error:
        raise DoesNotApply(f"the estimator refuses it: {error}") from error
    return min((float(time) for time in times if isinstance(time, (int, float))), default=math.inf)


def attack_bits(attack: str, scheme: Scheme, is_thorough: bool) -> float:
    """log2 of an attack's cost. Unless it `is_thorough`, this leaves out the slow algorithms, and may be too high."""
    q, m, n, k, d = scheme.q, scheme.m, scheme.n, scheme.k, scheme.d
    w = n - k
    if attack == "error":
        problem = (q, m, n, k, scheme.r)
    elif d is None:
        raise DoesNotApply("there is no column d")
    elif attack == "key":
        problem = (q, m, n - w // d, w - w // d, d)
    elif scheme.is_ideal is None:
        raise DoesNotApply("there is no column structure, so the code is taken as random")
    elif not scheme.is_ideal or n != 2 * k:
        raise DoesNotApply("it is stated only for an ideal code with n = 2k")
    else:
        # Guessing the support takes one try at least.
        return OMEGA * math.log2(w * m) + max(0, d * math.ceil(m / 2) - m - w) * math.log2(q)
    bits = min(decoding_bits(*problem, False), decoding_bits(*problem, True) if is_thorough else math.inf)
    if is_thorough and not math.isfinite(bits):
        raise DoesNotApply("the estimator has no algorithm for it")
    return bits


def answer(question: Mapping[str, Any]) -> dict[str, Any]:
    """Stops at the first attack below the level, and tries the quick ones first."""
    try:
        scheme = read_scheme(question)
    except NotCovered as reason:
        return {"declined": str(reason)}
    costs: dict[str, float] = {}
    for is_thorough in (False, True):
        for attack in ("structure", "error", "key"):
            try:
                costs[attack] = attack_bits(attack, scheme, is_thorough)
            except DoesNotApply as reason:
                # Every code has an error and a key, so without their prices nothing can be said.
                if attack != "structure":
                    return {"declined": f"{attack}: {reason}"}
                continue
            if costs[attack] < question.get("level", 0):
                return {"bits": {attack: costs[attack]}}
    return {"bits": {attack: costs[attack] for attack in ATTACKS if attack in costs}}


def serve() -> int:
    for line in sys.stdin:
        question = json.loads(line)
        print(json.dumps({"id": question.get("id"), **answer(question)}), flush=True)
    return 0


def tell(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def priced_cells(row: Mapping[str, str], place: str, warned: set[str]) -> Iterator[tuple[str, str]]:
    """The new cells of a row. Each reason why an attack does not apply is told once, and added to `warned`."""
    scheme = read_scheme(row)
    costs = []
    for attack in ATTACKS:
        try:
            costs.append(attack_bits(attack, scheme, True))
            yield f"attack_{attack}", f"{costs[-1]:.1f}"
        except DoesNotApply as reason:
            warning = f"attack_{attack} stays empty: {reason}"
            if warning not in warned:
                warned.add(warning)
                tell(f"warning: {place}: {warning}")
    if not costs:
        raise NotCovered("no attack applies")
    yield "security_bits", f"{min(costs):.1f}"


def filter_csv(name: str) -> int:
    try:
        with open(0 if name == "-" else name, newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file, restval="")
            columns = list(reader.fieldnames or [])
            rows = list(reader)
    except (OSError, UnicodeError, csv.Error) as error:
        tell(f"error: cannot read {name}: {error}; give a CSV file of lrpc-sim")
        return 2
    if missing := [key for key in "qmnkr" if key not in columns]:
        tell(f"error: there is no column {missing[0]}; give what --format csv prints")
        return 2
    # A script may read security_bits by its place, which is right after the columns of lrpc-sim.
    added = ["security_bits", *(f"attack_{attack}" for attack in ATTACKS)]
    writer = csv.DictWriter(sys.stdout, list(dict.fromkeys(columns + added)), extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    status = 0
    warned: set[str] = set()
    for index, row in enumerate(rows):
        place = f"line {index + 2}"
        row.update(dict.fromkeys(added, ""))
        progress = threading.Timer(SECONDS_BEFORE_PROGRESS, tell, [f"progress: pricing row {index + 1} of {len(rows)}"])
        progress.start()
        try:
            # A search that found no parameters has a row without them.
            if all(row[key] for key in "qmnkr"):
                row.update(dict(priced_cells(row, place, warned)))
        except (NotCovered, ValueError) as reason:
            tell(f"error: {place} gets no figure: {reason}")
            status = 2
        finally:
            progress.cancel()
        writer.writerow(row)
        sys.stdout.flush()
    return status


if __name__ == "__main__":
    argument = sys.argv[1] if len(sys.argv) > 1 else "-"
    sys.exit(serve() if argument == "--serve" else filter_csv(argument))
