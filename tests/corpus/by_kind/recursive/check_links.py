import random

from tachis_py import tick


def _fetch(redirects_left, *, cached=False):
    tick(1 if cached else 4)
    status = random.choice((200, 200, 302, 404))
    if status == 404:
        raise LookupError("not found")
    if status == 302 and redirects_left > 0:
        return _fetch(redirects_left - 1, cached=True)
    return status


def check_links(links: list[int], max_redirects: int) -> int:
    broken = 0
    for _ in links:
        try:
            _fetch(max_redirects)
        except LookupError:
            broken += 1
        finally:
            tick(1)
    return broken
