from tachis_py import unknown


def heapify(x):
    x.reverse()


def heappush(heap, item):
    heap.append(item)


def heappop(heap):
    return heap.pop()


def heapreplace(heap, item):
    heap[0] = item
    return unknown()


def heappushpop(heap, item):
    return unknown(heap, [item])


def nsmallest(n, iterable, key=None):
    return sorted(iterable, key=key)[: max(n, 0)]


nlargest = nsmallest
