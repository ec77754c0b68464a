"""Read a FRED-MD file (McCracken and Ng 2016)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

LOGGED = (4, 5, 6)
DIFFERENCES = {1: 0, 2: 1, 3: 2, 4: 0, 5: 1, 6: 2, 7: 1}


@dataclass(frozen=True)
class FredMD:
    """Monthly series by name, each cut to its longest stretch without a gap."""

    raw: dict[str, pd.Series]
    codes: dict[str, int]  # the file's own transformation for each

    @property
    def levels(self) -> dict[str, pd.Series]:
        """In logs wherever the code takes them."""
        return {
            name: np.log(y) if self.codes[name] in LOGGED else y
            for name, y in self.raw.items()
        }

    @property
    def growth_rates(self) -> dict[str, pd.Series]:
        """The levels' first differences, for each series that its code differences."""
        return {
            name: (y.pct_change() if self.codes[name] == 7 else y.diff()).dropna()
            for name, y in self.levels.items()
            if DIFFERENCES[self.codes[name]]
        }

    @property
    def stationary(self) -> dict[str, pd.Series]:
        """Every series, transformed as its code says."""
        series = self.levels | self.growth_rates
        twice = (3, 6, 7)
        return {
            name: y.diff().dropna() if self.codes[name] in twice else y
            for name, y in series.items()
        }


def _longest_stretch(y: pd.Series) -> pd.Series:
    stretch = y.isna().cumsum()[y.notna()]
    return y.dropna()[stretch == stretch.mode().iloc[-1]]


def read_fred_md(path: Path) -> FredMD:
    table = pd.read_csv(path, index_col=0).dropna(how="all")
    codes, table = table.iloc[0].astype(int), table.iloc[1:]
    table.index = pd.to_datetime(table.index).to_period("M")
    raw = {name: _longest_stretch(y) for name, y in table.items()}
    return FredMD(raw, codes.to_dict())
