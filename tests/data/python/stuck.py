"""Python that translates, but whose meaning has no model. Each function must be stuck."""

import random
from collections import Counter, defaultdict, deque
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Point:
    x: int


@dataclass(frozen=True)
class _Frozen:
    x: int


class _Sized:
    __slots__ = ("x",)

    def __len__(self):
        return 0

    def __repr__(self):
        tick(1)
        return "sized"

    def size(self):
        return 1


def caught_type_error():
    try:
        return None + 1
    except TypeError:
        return 0


def type_error_before_division_by_zero():
    return None // 0


def type_error_before_the_next_operand():
    return ([] + 1) + 1 // 0


def missing_method_before_its_arguments():
    return (1, 2).append(1 // 0)


def discarded_type_error():
    len(5)


def order_of_a_set():
    return list({3, 1, 2})[0] + 1


def loop_over_a_set():
    for x in {3, 1, 2}:
        tick(x)


def ties_in_a_set():
    return max({1, 3}, key=lambda x: 0) + 1


def negative_power():
    return 2**-1


def float_arithmetic():
    x = 0.1
    return x + 0.2


def comparing_floats():
    return 1 / 3 == 0.3333333333333333


def identity_of_integers():
    a, b = 1000, 1000
    return a is b


def looking_into_formatted_text():
    return f"{1}" == "1"


def format_of_the_wrong_type():
    return f"{'a':d}"


def unhashable_key():
    return {[1]: 2}


def keys_change_under_the_loop():
    table = {1: 1, 2: 2}
    for key in table:
        del table[key]
        table[key] = 0


def key_function_reads_the_list():
    xs = [2, 1]
    xs.sort(key=lambda x: len(xs))


def equality_of_dataclasses():
    return _Point(1) == _Point(1)


def store_to_a_frozen_field():
    frozen = _Frozen(1)
    frozen.x = 2


def store_outside_the_slots():
    sized = _Sized()
    sized.y = 2


def store_over_a_method():
    sized = _Sized()
    sized.size = 2


def truth_by_len():
    return _Sized() or 0


def printing_runs_repr():
    print([_Sized()])


def wrong_number_of_arguments():
    [lambda x: x][0](1, 2)


def substring_count():
    return "aaa".count("aa")


def deleting_from_a_tuple():
    del (1, 2)[5]


def popping_from_a_string():
    return "ab".pop(5)


def member_that_was_popped():
    tick({3, 1, 2}.pop())


def members_that_are_left():
    members = {3, 1, 2}
    members.pop()
    return 1 in members


def set_changes_under_the_loop():
    members = {1, 2}
    for _ in members:
        members.remove(2)
        members.add(2)


def deque_changes_under_the_loop():
    queue = deque([1, 2])
    for _ in queue:
        queue.append(queue.popleft())


def deque_changes_under_the_reversed_loop():
    queue = deque([1, 2])
    for _ in reversed(queue):
        queue.append(queue.popleft())


def slice_of_a_deque():
    return deque([1, 2])[:1]


def slice_of_a_deque_by_zero():
    return deque([1, 2])[::0]


def deque_pops_no_index():
    return deque([1, 2]).pop(0)


def deque_plus_list():
    return deque([1]) + [2]


def list_has_no_left():
    return [1].popleft()


def negative_weight():
    return random.choices("ab", [-1, 3])


def equality_of_counters():
    counts = Counter()
    counts[1] = 0
    return counts == Counter()


def counter_updates_by_adding():
    Counter([1]).update({1: 1})


def counter_deletes_what_is_missing():
    del Counter()[1]


def counter_of_a_dict():
    return Counter({1: 5})


def factory_that_is_no_function():
    return defaultdict(0)


def change_after_an_inner_loop():
    queue = deque([1, 2])
    for _ in queue:
        queue.rotate()
        for _ in queue:
            pass
