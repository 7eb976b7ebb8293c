"""From Python source to RandML programs and their claims. This stage is trusted."""

from tachis_py.frontend.items import Claim, Function, InputError, Module, Parameter, Unsupported

__all__ = ["Claim", "Function", "InputError", "Module", "Parameter", "Unsupported"]
