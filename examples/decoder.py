# An external decoder in plain Python: `basic`, which returns (S : A), for q = 2.
# Run it with --decoder mine --external mine='python3 mine.py'. Bit i of an integer is the coefficient of x^i.
import json
import sys


def decode(modulus: int, a: list[int], s: list[int]) -> list[int]:
    """Elements that span every x with x·A ⊆ S."""
    space = [1 << i for i in range(modulus.bit_length() - 1)]
    for alpha in a:
        space = kernel([(residue(multiply(alpha, x, modulus), s), x) for x in space])
    return space


def multiply(a: int, b: int, modulus: int) -> int:
    product = 0
    for bit in f"{b:b}":
        product = min(product << 1, product << 1 ^ modulus) ^ (a if bit == "1" else 0)
    return product


def residue(x: int, echelon_basis: list[int]) -> int:
    for row in echelon_basis:
        x = min(x, x ^ row)
    return x


def kernel(pairs: list[tuple[int, int]]) -> list[int]:
    """A basis of the kernel of a linear map, from the pairs (image, source) of a basis."""
    pivots: dict[int, tuple[int, int]] = {}
    basis = []
    for image, source in pairs:
        while pivot := pivots.get(image.bit_length()):
            image, source = image ^ pivot[0], source ^ pivot[1]
        if image:
            pivots[image.bit_length()] = image, source
        else:
            basis.append(source)
    return basis


def read_modulus(text: str) -> int:
    return sum(1 << int({"1": "0", "x": "1"}.get(term, term[2:])) for term in text.split(" + "))


for line in sys.stdin:
    problem = json.loads(line)
    if problem["q"] != 2:
        sys.exit("this decoder works only for q = 2")
    modulus, s = read_modulus(problem["modulus"]), [int(x, 16) for x in problem["syndrome"]]
    # With blocks, r is a sum such as "4+4", and each block has an A of its own.
    blocks = problem["parity_support"] if isinstance(problem["r"], str) else [problem["parity_support"]]
    support = [x for a in blocks for x in decode(modulus, [int(alpha, 16) for alpha in a], s)]
    print(json.dumps({"id": problem["id"], "support": [hex(x) for x in support]}), flush=True)
