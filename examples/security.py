# Adds the cost of the best attack on the error to a CSV of lrpc-sim, as the column `security_bits`.
#
# Usage: python3 security.py [FILE.csv], with standard input by default. It needs `pip install cryptographic-estimators`.
#
# The figure is that package's RankSDEstimator for a random code with these q, m, n and k and an error of rank r, where
# linear algebra has the exponent 2. It leaves out attacks on the key (which depend on d), on the ideal structure, on
# blocks and on several syndromes. So it can rule parameters out, and cannot show that they are secure.
import csv
import functools
import math
import sys

from cryptographic_estimators.RankSDEstimator import RankSDEstimator

KEYS = ("q", "m", "n", "k", "r")


class NotCovered(Exception):
    pass


@functools.cache
def attack_bits(q: int, m: int, n: int, k: int, r: int) -> float:
    try:
        estimates = RankSDEstimator(q=q, m=m, n=n, k=k, r=r, w=2).estimate()
    except (ValueError, ArithmeticError) as error:
        raise NotCovered(f"the estimator refuses it: {error}") from error
    times = [attack["estimate"]["time"] for attack in estimates.values()]
    known = [float(time) for time in times if isinstance(time, (int, float)) and math.isfinite(time)]
    if not known:
        raise NotCovered("the estimator has no attack for it")
    return min(known)


def security_bits(row: dict[str, str]) -> str:
    """Empty for a search that found no parameters."""
    if row.get("r_blocks"):
        raise NotCovered(f"r = {row['r_blocks']} has blocks, which make attacks cheaper")
    if row.get("syndromes", "1") not in ("", "1"):
        raise NotCovered(f"syndromes = {row['syndromes']} share one support, which makes attacks cheaper")
    if not all(row[key] for key in KEYS):
        return ""
    return f"{attack_bits(*(int(row[key]) for key in KEYS)):.1f}"


def main() -> int:
    name = sys.argv[1] if len(sys.argv) > 1 else "-"
    try:
        with open(0 if name == "-" else name, newline="", encoding="utf-8-sig") as file:
            reader = csv.DictReader(file)
            columns, rows = list(reader.fieldnames or []), list(reader)
    except (OSError, UnicodeError) as error:
        print(f"error: cannot read {name}: {error}; give a CSV file of lrpc-sim", file=sys.stderr)
        return 2
    if missing := [key for key in KEYS if key not in columns]:
        print(f"error: there is no column {missing[0]}; give what --format csv prints", file=sys.stderr)
        return 2
    writer = csv.DictWriter(sys.stdout, list(dict.fromkeys([*columns, "security_bits"])), lineterminator="\n")
    writer.writeheader()
    status = 0
    for line, row in enumerate(rows, 2):
        try:
            row["security_bits"] = security_bits(row)
        except (NotCovered, ValueError) as reason:
            print(f"error: line {line} gets no figure: {reason}", file=sys.stderr)
            row["security_bits"], status = "", 2
        writer.writerow(row)
    return status


if __name__ == "__main__":
    sys.exit(main())
