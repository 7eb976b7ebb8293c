import random as rnd

from tachis_py import tick


def pair_headset() -> None:
    state = "scanning"
    while state != "connected":
        match state:
            case "scanning":
                tick(2)
                if rnd.random() < 0.7:
                    state = "pairing"
            case "pairing":
                tick(3)
                r = rnd.random()
                if r < 0.6:
                    state = "authenticating"
                elif r < 0.7:
                    state = "scanning"
            case _:
                tick(1)
                state = "connected" if rnd.random() < 0.8 else "scanning"
