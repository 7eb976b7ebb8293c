from tachis_py import unknown

fmean = geometric_mean = harmonic_mean = mean = median = mode = pstdev = pvariance = unknown
stdev = variance = unknown
