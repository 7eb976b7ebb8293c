from tachis_py import unknown

acos = acosh = asin = asinh = atan = atan2 = atanh = cbrt = comb = copysign = cos = cosh = unknown
degrees = dist = erf = erfc = exp = exp2 = expm1 = fabs = factorial = fmod = frexp = fsum = unknown
gamma = gcd = hypot = isclose = isfinite = isinf = isnan = isqrt = lcm = ldexp = lgamma = unknown
log = log10 = log1p = log2 = modf = nextafter = perm = pow = radians = remainder = unknown
sin = sinh = sqrt = tan = tanh = ulp = unknown


def floor(x):
    return x + 0 if isinstance(x, int) else unknown(x)


ceil = trunc = floor


def prod(iterable, *, start=1):
    return unknown(iterable, [start])
