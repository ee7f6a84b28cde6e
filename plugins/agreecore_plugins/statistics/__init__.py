"""The built-in statistics. docs/statistics.md defines each one."""

from agreecore import Statistic, hookimpl
from agreecore_plugins.statistics.agreement import CHANCE_AGREEMENT, PERCENT_AGREEMENT
from agreecore_plugins.statistics.by_code import CODE_KAPPAS, SPECIFIC_AGREEMENT
from agreecore_plugins.statistics.kappa import KAPPA, KAPPA_MAX, WEIGHTED_KAPPA


@hookimpl
def agreecore_statistics() -> list[Statistic]:
    return [
        PERCENT_AGREEMENT,
        CHANCE_AGREEMENT,
        KAPPA,
        WEIGHTED_KAPPA,
        KAPPA_MAX,
        CODE_KAPPAS,
        SPECIFIC_AGREEMENT,
    ]
