# An external decoder for SageMath: `basic`, which returns (S : A), for any prime q.
# Run it with --decoder mine --external mine='sage -python mine.py', or with the python3 that has Sage.
import functools
import json
import sys
from typing import Any

try:
    from sage.all import GF, ZZ, PolynomialRing
except ImportError:  # passagemath, installed in parts
    from sage.all__sagemath_modules import GF, ZZ, PolynomialRing


def decode(K: Any, A: list[Any], S: list[Any]) -> list[Any]:
    """Elements that span every x with x·A ⊆ S."""
    V, from_vector, to_vector = K.vector_space(map=True)
    common = V
    for a in A:
        common = common.intersection(V.subspace([to_vector(s / a) for s in S]))
    return [from_vector(v) for v in common.basis()]


@functools.cache
def field(q: int, m: int, modulus: str) -> Any:
    if not ZZ(q).is_prime():
        sys.exit("this decoder works only for a prime q")
    return GF(q**m, "z", modulus=PolynomialRing(GF(q), "x")(modulus))


for line in sys.stdin:
    problem = json.loads(line)
    K = field(problem["q"], problem["m"], problem["modulus"])
    A, S = ([K.from_integer(int(x, 16)) for x in problem[key]] for key in ("parity_support", "syndrome"))
    print(json.dumps({"support": [str(x) for x in decode(K, A, S)]}), flush=True)
