import logging
import random

from tachis_py import tick

log = logging.getLogger(__name__)
MAX_ATTEMPTS = 4


class _Unavailable(Exception):
    pass


def _get_page(page_id):
    tick(2)
    if random.random() < 0.3:
        raise _Unavailable(f"page {page_id} answered 503")
    return page_id


def mirror_pages(page_ids: list[int]) -> tuple[list[int], list[int]]:
    saved, given_up = [], []
    for page_id in page_ids:
        delay = 1
        for attempt in range(1, MAX_ATTEMPTS + 1):
            try:
                saved.append(_get_page(page_id))
                break
            except _Unavailable as error:
                log.debug("attempt %d: %s", attempt, error)
                if attempt < MAX_ATTEMPTS:
                    tick(delay)
                    delay *= 2
        else:
            given_up.append(page_id)
    return saved, given_up
