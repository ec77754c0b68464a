"""The names that results inherit from statsmodels: each works, or says what to use."""

import inspect
import re
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np
import patsy
from statsmodels.base.model import LikelihoodModelResults
from statsmodels.stats.contrast import ContrastResults, WaldTestResults

# What patsy adds to a term for each of its columns, as in C(quarter)[T.2]:x.
_COLUMN_SUFFIX = re.compile(r"\[[^\[\]]*\](?=:|$)|\[T\.[^:]*\](?=:|$)")


class NotOffered(NotImplementedError, AttributeError):
    """Also an AttributeError, so that table makers take the name to be absent."""


def asked_by_stargazer() -> bool:
    """It takes Python's sum of `resid**2`, which adds up a wide table's column labels.

    Its hook for other results would mean importing it, and linearmodels with it.
    """
    frame = inspect.currentframe()
    while frame:
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in ("jkunit", "statsmodels"):
            return package == "stargazer"
        frame = frame.f_back
    return False


class InheritedResults(LikelihoodModelResults):
    @property
    def _nonnormal_params(self) -> Sequence[str]:
        """Parameters whose Wald tests are not to be trusted."""
        return ()

    def _restrictions(self, r_matrix: Any) -> Any:
        """Read text with patsy: formulaic cannot read a name such as np.log(y).L1."""
        texts = [r_matrix] if isinstance(r_matrix, str) else r_matrix
        if not isinstance(texts, list) or not all(isinstance(x, str) for x in texts):
            return r_matrix
        read = patsy.DesignInfo(self.model.exog_names).linear_constraint(texts)
        return read.coefs, read.constants

    def t_test(
        self, r_matrix: Any, cov_p: Any = None, use_t: bool | None = None
    ) -> ContrastResults:
        """Test linear restrictions one by one, as in statsmodels.

        These are Wald tests, on the normal approximation. It fails for the
        persistence near a unit root and for a shift at an estimated date, so for those
        use `pvalues` and `conf_int`. The printed table says so.

        Examples
        --------
        >>> import statsmodels.api as sm
        >>> from jkunit import JackknifeAR
        >>> nile = sm.datasets.nile.load_pandas().data
        >>> results = JackknifeAR(nile["volume"], lags=2).fit()
        >>> bool(results.t_test("volume.L2 = 0").pvalue == results.pvalues["volume.L2"])
        True
        """
        test = super().t_test(self._restrictions(r_matrix), cov_p, use_t)
        if self._nonnormal_params:
            test.__class__ = _CautionedContrast
            test.doubtful = ", ".join(self._nonnormal_params)
        return test

    def wald_test(self, r_matrix: Any, *args: Any, **kwargs: Any) -> ContrastResults:
        """Test linear restrictions jointly. The caution under `t_test` applies."""
        r_matrix = self._restrictions(r_matrix)
        return super().wald_test(r_matrix, *args, **{"scalar": True, **kwargs})

    def wald_test_terms(
        self,
        skip_single: bool = False,
        extra_constraints: Any = None,
        combine_terms: Any = None,
        scalar: bool = True,
    ) -> WaldTestResults:
        """Test each term for being zero, a categorical's dummies jointly.

        The arguments are statsmodels', and the caution under `t_test` applies.
        """
        names = self.model.exog_names
        if self.model.formula is not None:
            names = [_COLUMN_SUFFIX.sub("", name) for name in names]
        identity = np.eye(len(names))
        terms = [(x, identity[np.equal(names, x)]) for x in dict.fromkeys(names)]
        tested = [term for term in terms if len(term[1]) > 1 or not skip_single]
        for part in combine_terms or []:
            rows = [part in name for name in names]
            if not any(rows):
                raise ValueError(f"combine_terms has {part!r}, which is in no term.")
            tested.append((part, identity[rows]))
        tested += extra_constraints or []
        return super().wald_test_terms(True, tested, None, scalar)

    def t_test_pairwise(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Not offered: use `t_test` on a pair, or `wald_test_terms`."""
        raise NotOffered(
            "t_test_pairwise is not offered. Compare two levels with t_test, as in "
            't_test("C(q)[T.2] = C(q)[T.3]"), or all with wald_test_terms().'
        )

    @property
    def llf(self) -> float:
        """Not offered, unless a model overrides it."""
        raise NotOffered(
            f"{type(self).__name__} has no likelihood. Its figures are in "
            "summary(). For an autoregression's llf, aic and bic, use JackknifeAR."
        )

    def predict(self, *args: Any, **kwargs: Any) -> Any:
        """Not offered, unless a model overrides it."""
        raise NotOffered("Of jkunit's models, only JackknifeAR predicts.")

    def initialize(self, *args: Any, **kwargs: Any) -> NoReturn:
        """Not offered: results never change."""
        raise NotOffered("Results cannot be set up again. Call the model's fit().")


class _CautionedContrast(ContrastResults):
    doubtful: str

    def summary(self, *args: Any, **kwargs: Any) -> Any:
        table = super().summary(*args, **kwargs)
        table.title = f"Normal approximation, unreliable for {self.doubtful}"
        return table
