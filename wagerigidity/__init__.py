"""Downward nominal and real wage rigidity, corrected for measurement error.

The names in `__all__` are the public interface. Everything in the sub-packages may change between releases.
"""

import lazy_loader

from wagerigidity.installation import ROOT, VERSION

__version__ = VERSION

if str(ROOT) not in __path__:
    __path__.append(str(ROOT))

# `__init__.pyi` lists the public names. Each is imported on its first use, so a command loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
