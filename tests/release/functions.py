"""The released calls of the public functions."""

import jkunit
from tests.samples import macro, nile


def _screen(model, **options):
    return jkunit.screen(macro()[["unemp", "tbilrate"]], model, **options)


CALLS = {
    "fracdiff": lambda: jkunit.fracdiff(macro()[["cpi", "m1"]].iloc[:6], 0.4),
    "fracdiff_long": lambda: jkunit.fracdiff(macro()["cpi"].to_numpy(), -0.3)[-4:],
    "weights": lambda: [
        jkunit.jackknife_weights(method, m, gamma)
        for method in ("standard", "bias_optimal", "min_variance", "two_step")
        for m, gamma in ((2, 0.0), (5, -7.0), (12, 1.0))
    ],
    "long_run_variance": lambda: [
        jkunit.long_run_variance(nile()["volume"], method, breaks=breaks)
        for method in ("bias_corrected", "ar", "kernel", "hybrid", "iid")
        for breaks in ((), [28])
    ],
    "screen_adf": lambda: _screen(
        jkunit.ADFJackknife, model_kwargs={"detrend": "gls"}, fit_kwargs={"reps": 199}
    ),
    "screen_ar": lambda: _screen(
        jkunit.JackknifeAR, fit_kwargs={"method": "ols"}, pvalues=False
    ),
}
