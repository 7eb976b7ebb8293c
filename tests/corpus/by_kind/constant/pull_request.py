import random

from tachis_py import tick


def pull_request():
    """Follow one change from draft to its end; a tick is an hour of someone's time."""
    state = "draft"
    while state not in ("merged", "closed"):
        match state:
            case "draft":
                tick(1)
                state = "review"
            case "review":
                tick(2)
                state = random.choices(["ci", "rework", "closed"], weights=[5, 3, 2])[0]
            case "rework":
                tick(3)
                state = "review"
            case "ci":
                tick(4)
                state = "rework" if random.random() < 0.25 else "merged"
    return state == "merged"
