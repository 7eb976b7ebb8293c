from tachis_py import unknown

critical = debug = error = exception = getLogger = info = log = warning = unknown
