import random

from tachis_py import tick


def _interview(candidates: int, hours: int, pass_in_ten: int) -> int:
    if candidates <= 0:
        return 0
    tick(hours)
    passed = random.randrange(10) < pass_in_ten
    return passed + _interview(candidates - 1, hours, pass_in_ten)


def hiring_funnel(applicants: int) -> int:
    if applicants < 0:
        raise ValueError("applicants must not be negative")
    screened = _interview(applicants, hours=1, pass_in_ten=5)
    offers = _interview(screened, hours=4, pass_in_ten=2)
    tick(10 * offers)
    return offers
