import secrets

from tachis_py import tick


def visit_every_shard(shards: int) -> None:
    assert shards > 0
    visited = set()
    while len(visited) < shards:
        tick(1)
        visited.add(secrets.randbelow(shards))
