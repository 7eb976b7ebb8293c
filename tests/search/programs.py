"""Seeded random programs whose expected cost is finite."""

import random


def generated(seed):
    """A function whose loops each draw in every round, and drift towards their end."""
    source = random.Random(seed)

    def statement(counter):
        other = source.choice([name for name in "abc" if name > counter] or ["d"])
        return source.choice(
            [
                [f"tick({source.randint(1, 3)})"],
                ["if random.randint(0, 1):", f"    tick({source.randint(1, 4)})"],
                [f"{other} += random.randint(0, 1)"],
                [f"if {other} > {source.randint(-1, 2)}:", "    tick(2)", f"    {other} -= 1"],
                ["if random.randint(0, 2) == 0:", f"    {source.choice(['break', 'return'])}"],
            ]
        )

    lines = []
    for counter in sorted(source.sample("abc", source.randint(1, 2))):
        step = source.choice(["randint(0, 1)", "randint(1, 2)", "randint(0, 2)"])
        body = ["tick(1)", f"{counter} -= random.{step}"]
        body += (line for _ in range(source.randint(0, 2)) for line in statement(counter))
        lines += [f"while {counter} > {source.randint(-1, 1)}:", *(f"    {line}" for line in body)]
    return f"def f{seed}(a, b, c, d):\n" + "".join(f"    {line}\n" for line in lines)
