import random

from tachis_py import tick


def add_to_playlist(playlist: list[int], new_songs: list[int]) -> None:
    for song in new_songs:
        slot = random.randint(0, len(playlist))
        tick(len(playlist) - slot)  # entries that move along
        playlist.insert(slot, song)
