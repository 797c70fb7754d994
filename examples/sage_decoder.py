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


def elements(K: Any, texts: list[str]) -> list[Any]:
    """The integer Σ cᵢqⁱ stands for Σ cᵢxⁱ."""
    return [K(K.polynomial_ring()(ZZ(int(text, 16)).digits(K.characteristic()))) for text in texts]


for line in sys.stdin:
    problem = json.loads(line)
    K = field(problem["q"], problem["m"], problem["modulus"])
    # With blocks, r is a sum such as "4+4", and each block has an A of its own.
    blocks = problem["parity_support"] if isinstance(problem["r"], str) else [problem["parity_support"]]
    support = [x for A in blocks for x in decode(K, elements(K, A), elements(K, problem["syndrome"]))]
    print(json.dumps({"id": problem["id"], "support": [str(x) for x in support]}), flush=True)
