from tachis_py import unknown

monotonic = perf_counter = process_time = sleep = strftime = time = time_ns = unknown
