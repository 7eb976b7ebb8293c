from random import randint

from tachis_py import tick


def seat_customers(customers: list[int]) -> list[int]:
    """Each customer joins an earlier one or, failing that, opens a table."""
    hosts = []
    for seated, customer in enumerate(customers):
        if randint(0, seated) == seated:
            tick(3)
            hosts.append(customer)
    return hosts
