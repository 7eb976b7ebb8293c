import random as rnd

from tachis_py import tick


def _position(shelf, wanted):
    for place, book in enumerate(shelf):
        tick(1)
        if book == wanted:
            return place
    raise LookupError(wanted)


def move_to_front(shelf: list[int], requests: int) -> None:
    if not shelf:
        raise ValueError("empty shelf")
    assert requests >= 0
    for _ in range(requests):
        place = _position(shelf, rnd.choice(shelf))
        shelf.insert(0, shelf.pop(place))
