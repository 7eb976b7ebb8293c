from tachis_py import unknown


def heapify(x):
    x.reverse()


def heappush(heap, item):
    heap.append(item)
    unknown(heap)


def heappop(heap):
    return heap.pop()


def heapreplace(heap, item):
    heap[0] = item
    return unknown()


def heappushpop(heap, item):
    return unknown(heap, [item])


def nsmallest(n, iterable, key=None):
    if n <= 0:
        unknown(iterable)
        return []
    return sorted(iterable, key=key)[:n]


nlargest = nsmallest
