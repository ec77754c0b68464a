"""Example data."""

from importlib import resources as _resources

import pandas as _pd

__all__ = ["load_pwt"]


def load_pwt() -> _pd.DataFrame:
    """Load log real GDP per head for 111 countries, 1960 to 2017.

    Returns
    -------
    DataFrame
        One row for each country and year, with the columns ``isocode``, ``year``
        and ``log_rgdp_pc``.

    Notes
    -----
    Each value is ``log(rgdpna / pop)``, derived from Penn World Table 9.1 for the
    countries observed in every year. The licence is CC BY 4.0: cite the source
    below wherever you use the data.

    References
    ----------
    Feenstra, R. C., Inklaar, R. and Timmer, M. P. (2015). The Next Generation of the
    Penn World Table. American Economic Review 105(10), 3150-3182.
    doi:10.15141/S50T0R.

    Examples
    --------
    >>> from jkunit.datasets import load_pwt
    >>> load_pwt().shape
    (6438, 3)
    """
    source = _resources.files(__name__) / "pwt91_log_rgdp_pc.csv"
    with source.open("rb") as stream:
        return _pd.read_csv(stream)
