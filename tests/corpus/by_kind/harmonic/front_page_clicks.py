import random as rng

from tachis_py import tick


def front_page_clicks(stories: list[int], readers: int) -> list[tuple[int, int]]:
    """A reader opens the story at rank k one time in k."""
    assert readers >= 0
    clicks = []
    for reader in range(readers):
        for rank, story in enumerate(stories, 1):
            if rng.randint(1, rank) == 1:
                tick(1)
                clicks.append((reader, story))
    return clicks
