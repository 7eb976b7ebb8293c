"""Functions that only read a list. What they give, as every array, is not followed."""

from tachis_py import unknown

argmax = argmin = argsort = array = asarray = average = concatenate = cumsum = mean = unknown
arange = empty = linspace = median = ones = stack = std = unique = zeros = unknown
