from tachis_py import unknown

dumps = loads = unknown
